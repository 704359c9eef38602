// Short texts without faults, which is nearly every write. A string is slow to step through, so each of these copies it
// natively, and then checks and counts the copy several bytes at a time.
import { encodeUtf8Into, encodeUtf16leInto } from "#native";
import { isHighSurrogate, isLowSurrogate } from "../support/code-points.js";
import type { Codec } from "./codec.js";
import { viewOf } from "./units.js";
import { utf8 } from "./utf8.js";
import { utf16le } from "./utf16.js";

/** The most units that a {@link QuickEncoder} takes. */
export const LONGEST_QUICK_TEXT = 16384;

/** The room that a {@link QuickEncoder} needs for a text of this length. It looks a little past what it writes. */
export const quickRoom = (length: number): number => length * 3 + 8;

/** Where a {@link QuickEncoder} writes: at `end` of `bytes`, which `words` views too. */
interface Output {
  readonly bytes: Uint8Array;
  readonly words: DataView;
  end: number;
}

/** Appends `text` and gives the count of its code points, or leaves `end` alone and gives -1 if that takes the codec. */
export type QuickEncoder = (text: string, output: Output) => number;

const encodeUtf8: QuickEncoder = (text, output) => {
  const { bytes, end: start } = output;
  const end = start + encodeUtf8Into(text, bytes, start);
  let count = text.length;
  if (end - start > count) {
    const { words } = output;
    let mayBeLone = 0;
    words.setInt32(end, 0);
    for (let index = start; index < end; index += 4) {
      // A byte from 0xF0 on begins a pair, and a word has room for only one. 0xEF begins a lone surrogate's U+FFFD.
      const word = words.getInt32(index, true);
      const low = word & 0x7f7f7f7f;
      const pair = (low + 0x10101010) & word & 0x80808080;
      mayBeLone |= ((low + 0x11111111) & word) ^ pair;
      count += (pair | (0 - pair)) >> 31;
    }
    if ((mayBeLone & 0x80808080) !== 0 && !text.isWellFormed()) return -1;
  }
  output.end = end;
  return count;
};

const encodeUtf16le: QuickEncoder = (text, output) => {
  const { words, end: start } = output;
  const end = start + text.length * 2;
  encodeUtf16leInto(text, output.bytes, start);
  let count = text.length;
  for (let index = start; index < end; ) {
    if (((words.getInt32(index, true) | words.getInt32(index + 4, true)) & 0x80008000) === 0) {
      index += 8;
      continue;
    }
    for (const stop = Math.min(index + 8, end); index < stop; index += 2) {
      const unit = words.getUint16(index, true);
      if ((unit & 0xf800) !== 0xd800) continue;
      index += 2;
      if (index === end || !isHighSurrogate(unit) || !isLowSurrogate(words.getUint16(index, true))) return -1;
      count--;
    }
  }
  output.end = end;
  return count;
};

let copy: { bytes: Uint8Array; words: DataView } | undefined;

function encoderByTable(codeByUnit: Uint16Array): QuickEncoder {
  if (copy === undefined) {
    const bytes = new Uint8Array(LONGEST_QUICK_TEXT * 2);
    copy = { bytes, words: viewOf(bytes) };
  }
  const { bytes: copied, words: units } = copy;
  return (text, output) => {
    const { bytes, words } = output;
    const length = text.length * 2;
    let { end } = output;
    encodeUtf16leInto(text, copied, 0);
    for (let index = 0; index < length; ) {
      for (; index + 8 <= length; index += 8, end += 4) {
        const first = units.getInt32(index, true);
        const second = units.getInt32(index + 4, true);
        if (((first | second) & 0xff80ff80) !== 0) break;
        words.setInt32(end, ((first | (first >> 8)) & 0xffff) | ((second | (second >> 8)) << 16), true);
      }
      for (const stop = Math.min(index + 8, length); index < stop; index += 2) {
        const code = codeByUnit[units.getUint16(index, true)];
        if (code === 0) return -1;
        if (code > 0xff) bytes[end++] = code >> 8;
        bytes[end++] = code;
      }
    }
    output.end = end;
    return text.length;
  };
}

/** One for each codec, so that the engine sees the same function in every stream. */
const encodersByTable = new WeakMap<Codec, QuickEncoder>();

/** `null` if `codec` has none. */
export function quickEncoderOf(codec: Codec): QuickEncoder | null {
  if (codec === utf8) return encodeUtf8;
  if (codec === utf16le) return encodeUtf16le;
  if (codec.codeByUnit && !encodersByTable.has(codec)) encodersByTable.set(codec, encoderByTable(codec.codeByUnit()));
  return encodersByTable.get(codec) ?? null;
}
