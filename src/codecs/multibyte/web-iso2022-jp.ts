import type { Codec, DecodeFault } from "../codec.js";
import { borrowUnits, decodedUnits } from "../units.js";
import { type CodeTable, NONE } from "./code-table.js";
import { illegal, unfinished } from "./faults.js";
import { iso2022Speller } from "./iso2022-speller.js";
import {
  ASCII,
  CHARSETS,
  charsetIn,
  ESC,
  FIRST_DOUBLE_BYTE,
  G0,
  SET_SHIFT,
  SHIFT_IN,
  SHIFT_OUT,
} from "./iso2022-state.js";
import { type Speller, tableEncoder, writeCode } from "./table-encoder.js";

/** The state is the set in G0, plus this right after an escape sequence, where the web takes another for an error. */
const AFTER_ESCAPE = 0x4000;
const TWO_ESCAPES = "on the web, one escape sequence may not follow another";
const ROMAN = 1;
const ESCAPES = ["(B", "(J", "(I", "$B", "$@"];

const isShift = (byte: number): boolean => byte === SHIFT_OUT || byte === SHIFT_IN;

function createDecoder({ valueByCode, charsets }: CodeTable): Codec["decode"] {
  const slots = CHARSETS.map((name) => charsets.indexOf(name === "$@" ? "$B" : name));

  function unitOf(charset: number, code: number): number {
    if (charset === ASCII || (charset === ROMAN && code < 0x20)) return code < 0x80 && !isShift(code) ? code : NONE;
    return slots[charset] >= 0 ? valueByCode.get((slots[charset] << SET_SHIFT) | code) : NONE;
  }

  return (bytes, state, final) => {
    const units = borrowUnits(bytes.length);
    let [count, index] = [0, 0];
    let fault: DecodeFault | null = null;
    let charset = charsetIn(state, G0);
    while (index < bytes.length) {
      const [byte, left] = [bytes[index], bytes.length - index];
      if (byte === ESC) {
        const sequence = String.fromCharCode(...bytes.subarray(index + 1, index + 3));
        if (!ESCAPES.includes(sequence)) {
          fault = ESCAPES.some((known) => known.startsWith(sequence)) ? unfinished(1, final) : illegal(1);
          break;
        }
        charset = CHARSETS.indexOf(sequence);
        if (state & AFTER_ESCAPE) {
          return decodedUnits(units, count, index, state, {
            byteCount: 3,
            reason: TWO_ESCAPES,
            state: charset | AFTER_ESCAPE,
          });
        }
        state = charset | AFTER_ESCAPE;
        index += 3;
        continue;
      }
      const isPair = charset >= FIRST_DOUBLE_BYTE && byte > 0x20 && byte < 0x7f && bytes[index + 1] !== ESC;
      const unit = isPair && left < 2 ? NONE : unitOf(charset, isPair ? (byte << 8) | bytes[index + 1] : byte);
      if (unit === NONE) {
        fault = isPair && left < 2 ? unfinished(1, final) : illegal(isPair ? 2 : 1);
        break;
      }
      units[count++] = unit;
      state = charset;
      index += isPair ? 2 : 1;
    }
    return decodedUnits(units, count, index, state, fault && { ...fault, state: charset });
  };
}

/** Refuses what its own decoder would not read back. */
function createSpeller(table: CodeTable): Speller {
  const speller = iso2022Speller(table, false);
  return {
    write(point, code, state, output) {
      if (point === ESC || isShift(point)) return NONE;
      const [charset, { length }] = [charsetIn(state, G0), output];
      if (charset === ROMAN && point < 0x80 && point !== 0x5c && point !== 0x7e) {
        writeCode(point, output);
        return ROMAN;
      }
      const stateAfter = speller.write(point, code, charset, output);
      if (stateAfter === charset || !(state & AFTER_ESCAPE)) return stateAfter;
      output.truncate(length);
      return NONE;
    },
    finish(state, output) {
      if (state === ASCII || state & AFTER_ESCAPE) return state;
      speller.finish?.(state, output);
      return ASCII | AFTER_ESCAPE;
    },
  };
}

export function createWebIso2022Jp(name: string, table: CodeTable): Codec {
  const { encode } = tableEncoder(table, createSpeller(table));
  return {
    name,
    stateful: true,
    decode: createDecoder(table),
    encode(text, start, state, final, output) {
      const encoded = encode(text, start, state, final, output);
      const { fault } = encoded;
      return fault && encoded.state & AFTER_ESCAPE ? { ...encoded, fault: { ...fault, reason: TWO_ESCAPES } } : encoded;
    },
  };
}
