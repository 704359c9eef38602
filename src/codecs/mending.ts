import type { Mending } from "./codec.js";
import { borrowUnits } from "./units.js";

const BACKSLASH = 0x5c;
const LETTER_X = 0x78;

const hexDigit = (value: number): number => value + (value < 10 ? 0x30 : 0x57);

/** Room for what `byteCount` bytes can give, however many of them are bad. */
export function unitsForMending(byteCount: number, mending: Mending): Uint16Array {
  return borrowUnits(mending === "backslashreplace" ? 4 * byteCount : byteCount);
}

/** Adds what one bad byte gives to the first `count` of `units`, and returns the new count. */
export function appendRepair(units: Uint16Array, count: number, byte: number, mending: Mending): number {
  if (mending === "ignore") return count;
  if (mending !== "backslashreplace") {
    units[count] = mending === "replace" ? 0xfffd : 0xdc00 + byte;
    return count + 1;
  }
  units[count] = BACKSLASH;
  units[count + 1] = LETTER_X;
  units[count + 2] = hexDigit(byte >> 4);
  units[count + 3] = hexDigit(byte & 15);
  return count + 4;
}
