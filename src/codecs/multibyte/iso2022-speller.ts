import type { ByteQueue } from "../../support/byte-queue.js";
import { type CodeTable, NONE } from "./code-table.js";
import {
  ASCII,
  CHARSETS,
  charsetIn,
  designate,
  FIRST_DOUBLE_BYTE,
  G0,
  G1,
  IN_FOREIGN_ESCAPE,
  passThrough,
  SET_SHIFT,
  SHIFT_IN,
  SHIFT_OUT,
  SHIFTED,
} from "./iso2022-state.js";
import { type Speller, writeAscii, writeCode } from "./table-encoder.js";

function ensureDesignated(state: number, register: number, charset: number, output: ByteQueue): number {
  if (charsetIn(state, register) === charset) return state;
  const name = CHARSETS[charset];
  // JIS X 0208 is older than the rule that a designation names its register.
  const intermediate = register === G1 ? ")" : name === "$B" ? "" : "(";
  writeAscii(`\x1b${charset >= FIRST_DOUBLE_BYTE ? "$" : ""}${intermediate}${name[1]}`, output);
  return designate(state, register, charset);
}

function ensureShifted(state: number, shifted: boolean, output: ByteQueue): number {
  if (((state & SHIFTED) !== 0) === shifted) return state;
  writeCode(shifted ? SHIFT_OUT : SHIFT_IN, output);
  return state ^ SHIFTED;
}

export function iso2022Speller(table: CodeTable, shifts: boolean): Speller {
  const charsets = table.charsets.map((name) => CHARSETS.indexOf(name));
  const select = (state: number, register: number, charset: number, output: ByteQueue): number =>
    ensureShifted(ensureDesignated(state, register, charset, output), register === G1, output);

  return {
    write(point, code, state, output) {
      // Only a decoder gets into this state. A reader would take a designation here for text.
      if (state & IN_FOREIGN_ESCAPE) {
        if (point > 0xff) return NONE;
        writeCode(point, output);
        return passThrough(state, point);
      }
      if (point < 0x80) {
        const stateAfter = select(state, G0, ASCII, output);
        writeCode(point, output);
        return stateAfter;
      }
      if (code === NONE) return NONE;
      const stateAfter = select(state, shifts ? G1 : G0, charsets[code >> SET_SHIFT], output);
      writeCode(code & ((1 << SET_SHIFT) - 1), output);
      return stateAfter;
    },
    finish: (state, output) => (state & IN_FOREIGN_ESCAPE ? state : select(state, G0, ASCII, output)),
  };
}
