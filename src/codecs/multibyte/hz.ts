// State: 0 in ASCII. 1 between "~{" and "~}", where pairs of bytes are gb2312 without their high bits.
import type { ByteQueue } from "../../support/byte-queue.js";
import type { Codec } from "../codec.js";
import { borrowUnits, decodedUnits } from "../units.js";
import { type CodeTable, NONE } from "./code-table.js";
import { illegal, unfinished } from "./faults.js";
import { tableEncoder, writeCode } from "./table-encoder.js";

const ASCII = 0;
const CHINESE = 1;
const TILDE = 0x7e;
const HIGH_BITS = 0x8080;
/** The escapes "~{", "~}", "~~", and "~" at the end of a line, which joins it to the next. */
const ENTER = 0x7e7b;
const LEAVE = 0x7e7d;
const LITERAL_TILDE = 0x7e7e;
const JOIN_LINES = 0x7e0a;

function shift(from: number, to: number, output: ByteQueue): number {
  if (from !== to) writeCode(to === CHINESE ? ENTER : LEAVE, output);
  return to;
}

export function createHz(gb2312: CodeTable): Codec {
  return {
    name: "hz",
    stateful: true,

    decode(bytes, state, final) {
      const units = borrowUnits(bytes.length);
      let count = 0;
      let index = 0;
      while (index < bytes.length && bytes[index] < 0x80) {
        if (state === ASCII && bytes[index] !== TILDE) {
          units[count++] = bytes[index++];
          continue;
        }
        if (index + 1 === bytes.length) return decodedUnits(units, count, index, state, unfinished(1, final));
        const code = (bytes[index] << 8) | bytes[index + 1];
        if (state === ASCII) {
          if (code === ENTER) state = CHINESE;
          else if (code === LITERAL_TILDE) units[count++] = TILDE;
          else if (code !== JOIN_LINES) break;
        } else if (code === LEAVE) {
          state = ASCII;
        } else {
          const value = gb2312.valueByCode.get(code ^ HIGH_BITS);
          if (value === NONE) break;
          units[count++] = value;
        }
        index += 2;
      }
      return decodedUnits(units, count, index, state, index < bytes.length ? illegal(1) : null);
    },

    ...tableEncoder(gb2312, {
      write(point, code, state, output) {
        if (code === NONE) return NONE;
        const stateAfter = shift(state, point < 0x80 ? ASCII : CHINESE, output);
        writeCode(point === TILDE ? LITERAL_TILDE : code & ~HIGH_BITS, output);
        return stateAfter;
      },
      finish: (state, output) => shift(state, ASCII, output),
    }),
  };
}
