import { decodeUtf16le } from "#native";
import { isHighSurrogate, isLowSurrogate } from "../support/code-points.js";
import type { Codec, Decoded, DecodeFault } from "./codec.js";
import { encodableSpan } from "./surrogates.js";

function swapPairs(bytes: Uint8Array): Uint8Array {
  const swapped = new Uint8Array(bytes.length);
  for (let index = 0; index < bytes.length; index += 2) {
    swapped[index] = bytes[index + 1];
    swapped[index + 1] = bytes[index];
  }
  return swapped;
}

function createUtf16(name: string, littleEndian: boolean): Codec {
  const [low, high] = littleEndian ? [0, 1] : [1, 0];
  const unitAt = (bytes: Uint8Array, index: number): number => bytes[index + low] | (bytes[index + high] << 8);
  const decodeValid = (bytes: Uint8Array): string | null => decodeUtf16le(littleEndian ? bytes : swapPairs(bytes));

  function validEnd(bytes: Uint8Array): number {
    let index = 0;
    while (index + 2 <= bytes.length) {
      const unit = unitAt(bytes, index);
      if ((unit & 0xf800) !== 0xd800) index += 2;
      else if (isHighSurrogate(unit) && index + 4 <= bytes.length && isLowSurrogate(unitAt(bytes, index + 2)))
        index += 4;
      else break;
    }
    return index;
  }

  function faultAt(bytes: Uint8Array, index: number, final: boolean): DecodeFault | null {
    const left = bytes.length - index;
    if (left >= 2 && isLowSurrogate(unitAt(bytes, index))) return { byteCount: 2, reason: "illegal encoding" };
    if (left >= 4) return { byteCount: 2, reason: "illegal UTF-16 surrogate" };
    if (left === 0 || !final) return null;
    return { byteCount: left, reason: left === 1 ? "truncated data" : "unexpected end of data" };
  }

  return {
    name,
    unitSize: 2,

    decode(bytes, _state, final): Decoded {
      let byteCount = bytes.length - (bytes.length % 2);
      if (byteCount > 0 && isHighSurrogate(unitAt(bytes, byteCount - 2))) byteCount -= 2;
      let text = decodeValid(bytes.subarray(0, byteCount));
      if (text === null) {
        byteCount = validEnd(bytes);
        text = decodeValid(bytes.subarray(0, byteCount)) as string;
      }
      return { text, byteCount, state: 0, fault: faultAt(bytes, byteCount, final) };
    },

    encode(text, start, _state, _final, output) {
      const span = encodableSpan(text, start, false);
      output.reserve((span.end - start) * 2);
      const { bytes } = output;
      let offset = output.end;
      for (let index = start; index < span.end; index++, offset += 2) {
        const unit = text.charCodeAt(index);
        bytes[offset + low] = unit;
        bytes[offset + high] = unit >> 8;
      }
      output.end = offset;
      return span;
    },

    byteLength: (_text, start, end) => (end - start) * 2,

    surrogates: {
      byteCount: 2,
      read: (bytes) => unitAt(bytes, 0),
      write: (unit) => (littleEndian ? [unit & 0xff, unit >> 8] : [unit >> 8, unit & 0xff]),
    },
  };
}

export const utf16le: Codec = createUtf16("utf-16-le", true);
export const utf16be: Codec = createUtf16("utf-16-be", false);
