import { stringFromUnits } from "#native";
import type { Decoded, DecodeFault } from "./codec.js";
import { PIECE_BYTES } from "./decoder.js";

let shared: Uint16Array | undefined;

/** Room for `count` UTF-16 units. It is shared, so it lasts only until the codec returns. */
export function borrowUnits(count: number): Uint16Array {
  if (count > 4 * PIECE_BYTES) return new Uint16Array(count);
  if (shared === undefined || shared.length < count)
    shared = new Uint16Array((count > PIECE_BYTES ? 4 : 1) * PIECE_BYTES);
  return shared;
}

/** The result of a decoder that has gathered `count` units. */
export function decodedUnits(
  units: Uint16Array,
  count: number,
  byteCount: number,
  state: number,
  fault: DecodeFault | null,
): Decoded {
  return { text: count > 0 ? stringFromUnits(units, count) : "", byteCount, state, fault };
}

/** For reading several bytes at a time, at any alignment. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether all four bytes of `word` are ASCII. */
export function isAsciiWord(word: number): boolean {
  return (word & 0x80808080) === 0;
}

/** Puts the four bytes of the little-endian `word` into `units` at `index`, if they are ASCII, and tells if they are. */
export function widenAscii(word: number, units: Uint16Array, index: number): boolean {
  if (!isAsciiWord(word)) return false;
  units[index] = word & 0xff;
  units[index + 1] = (word >> 8) & 0xff;
  units[index + 2] = (word >> 16) & 0xff;
  units[index + 3] = word >> 24;
  return true;
}

/** The index of the first byte beyond ASCII, or the length of `bytes`. */
export function firstNonAscii(bytes: Uint8Array): number {
  const words = viewOf(bytes);
  let index = 0;
  while (index + 4 <= bytes.length && isAsciiWord(words.getInt32(index, true))) index += 4;
  while (index < bytes.length && bytes[index] < 0x80) index++;
  return index;
}
