import type { Codec } from "../codec.js";
import { borrowUnits, decodedUnits } from "../units.js";
import { appendValue, type CodeTable, NONE } from "./code-table.js";
import { illegal, unfinished } from "./faults.js";
import {
  ASCII,
  CHARSETS,
  charsetIn,
  designate,
  ESC,
  endsEscape,
  FIRST_DOUBLE_BYTE,
  G0,
  G1,
  G2,
  IN_FOREIGN_ESCAPE,
  passThrough,
  SET_SHIFT,
  SHIFT_IN,
  SHIFT_OUT,
  SHIFTED,
} from "./iso2022-state.js";

const LONGEST_ESCAPE = 16;
const LINE_FEED = 0x0a;
/** After ESC, "N" takes one character from G2. */
const SINGLE_SHIFT = 0x4e;
/** After ESC, these begin a designation: `$ & ( ) .` */
const INTERMEDIATES = [0x24, 0x26, 0x28, 0x29, 0x2e];
/** The register for what lies between ESC and the last byte of a designation. */
const REGISTERS: Record<string, number | undefined> = { "(": G0, ")": G1, ".": G2, $: G0, "$(": G0, "$)": G1 };

/** The length of the escape sequence at `start`, which is 1 if it never ends. It may reach past `bytes`. */
function escapeLength(bytes: Uint8Array, start: number, hasRevisions: boolean): number {
  for (let length = 1; length < LONGEST_ESCAPE; length++) {
    const index = start + length;
    if (index >= bytes.length || endsEscape(bytes[index])) return length + 1;
    // "ESC & @" announces the 1990 revision of JIS X 0208, and is one with the designation after it.
    if (hasRevisions && bytes[index] === 0x26 && bytes[index + 1] === 0x40) length += 2;
  }
  return 1;
}

/** `shifts` says whether SO and SI switch between G0 and G1, or are plain control characters. */
export function iso2022Decoder(table: CodeTable, shifts: boolean): Codec["decode"] {
  const { valueByCode, charsets } = table;
  // Tables name a set with "." where it serves single shifts.
  const slots = CHARSETS.map((name) => charsets.indexOf(name));
  const singleShiftSlots = CHARSETS.map((name) => (name[0] === "(" ? charsets.indexOf(`.${name[1]}`) : -1));
  const hasG2 = singleShiftSlots[ASCII] >= 0;
  const lookUp = (slot: number, code: number): number =>
    slot >= 0 && code < 1 << SET_SHIFT ? valueByCode.get((slot << SET_SHIFT) | code) : NONE;

  /** The state after the escape sequence `bytes[start, end)`, or `NONE` if this variant lacks it. */
  function afterEscape(bytes: Uint8Array, start: number, end: number, state: number): number {
    let sequence = "";
    for (let index = start + 1; index < end; index++) sequence += String.fromCharCode(bytes[index]);
    if (!shifts && sequence.slice(2) === "\x1b$B") sequence = "$B";
    const register = REGISTERS[sequence.slice(0, -1)];
    const charset = CHARSETS.indexOf((sequence[0] === "$" ? "$" : "(") + sequence.at(-1));
    const isKnown = charset === ASCII || slots[charset] >= 0 || singleShiftSlots[charset] >= 0;
    return isKnown && register !== undefined && (register !== G2 || hasG2) ? designate(state, register, charset) : NONE;
  }

  return (bytes, state, final) => {
    const units = borrowUnits(bytes.length);
    let count = 0;
    let index = 0;
    let byteCount = 0;
    for (; index < bytes.length; index += byteCount) {
      const byte = bytes[index];
      let value = byte;
      byteCount = 1;
      if (state & IN_FOREIGN_ESCAPE) {
        state = passThrough(state, byte);
      } else if (byte >= 0x80) {
        break;
      } else if (byte >= 0x20) {
        const charset = charsetIn(state, state & SHIFTED ? G1 : G0);
        if (charset >= FIRST_DOUBLE_BYTE) byteCount = 2;
        if (index + byteCount > bytes.length) break;
        if (charset !== ASCII) value = lookUp(slots[charset], byteCount === 2 ? (byte << 8) | bytes[index + 1] : byte);
      } else if (byte === LINE_FEED) {
        state &= ~SHIFTED;
      } else if (shifts && (byte === SHIFT_OUT || byte === SHIFT_IN)) {
        state = byte === SHIFT_OUT ? state | SHIFTED : state & ~SHIFTED;
        continue;
      } else if (byte === ESC) {
        if (index + 1 === bytes.length || INTERMEDIATES.includes(bytes[index + 1])) {
          byteCount = escapeLength(bytes, index, !shifts);
          const stateAfter =
            index + byteCount > bytes.length ? NONE : afterEscape(bytes, index, index + byteCount, state);
          if (stateAfter === NONE) break;
          state = stateAfter;
          continue;
        }
        if (hasG2 && bytes[index + 1] === SINGLE_SHIFT) {
          byteCount = 3;
          if (index + byteCount > bytes.length) break;
          value = lookUp(singleShiftSlots[charsetIn(state, G2)], bytes[index + 2]);
        } else state |= IN_FOREIGN_ESCAPE;
      }
      if (value === NONE) break;
      count = appendValue(units, count, value);
    }
    const left = bytes.length - index;
    return decodedUnits(
      units,
      count,
      index,
      state,
      left > 0 && byteCount <= left ? illegal(byteCount) : unfinished(left, final),
    );
  };
}
