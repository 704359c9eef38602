import { countCodePoints } from "../support/code-points.js";
import type { Codec, Decoded, DecodeFault } from "./codec.js";
import { encodableSpan } from "./surrogates.js";
import { borrowUnits, decodedUnits } from "./units.js";

function createUtf32(name: string, littleEndian: boolean): Codec {
  const [b0, b1, b2, b3] = littleEndian ? [0, 1, 2, 3] : [3, 2, 1, 0];
  const pointAt = (bytes: Uint8Array, at: number): number =>
    (bytes[at + b0] | (bytes[at + b1] << 8) | (bytes[at + b2] << 16) | (bytes[at + b3] << 24)) >>> 0;

  function faultAt(bytes: Uint8Array, index: number, final: boolean): DecodeFault | null {
    const left = bytes.length - index;
    if (left < 4) return left > 0 && final ? { byteCount: left, reason: "truncated data" } : null;
    return { byteCount: 4, reason: pointAt(bytes, index) > 0x10ffff ? "code point out of range" : "lone surrogate" };
  }

  return {
    name,
    unitSize: 4,

    decode(bytes, _state, final): Decoded {
      const units = borrowUnits(bytes.length >>> 1);
      let count = 0;
      let index = 0;
      for (; index + 4 <= bytes.length; index += 4) {
        const point = pointAt(bytes, index);
        if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) break;
        if (point > 0xffff) units[count++] = 0xd7c0 + (point >> 10);
        units[count++] = point > 0xffff ? 0xdc00 | (point & 0x3ff) : point;
      }
      return decodedUnits(units, count, index, 0, faultAt(bytes, index, final));
    },

    encode(text, start, _state, _final, output) {
      const span = encodableSpan(text, start, false);
      output.reserve((span.end - start) * 4);
      const { bytes } = output;
      for (let index = start; index < span.end; index++, output.end += 4) {
        const point = text.codePointAt(index) as number;
        if (point > 0xffff) index++;
        bytes[output.end + b0] = point;
        bytes[output.end + b1] = point >> 8;
        bytes[output.end + b2] = point >> 16;
        bytes[output.end + b3] = 0;
      }
      return span;
    },

    byteLength: (text, start, end) => countCodePoints(text.slice(start, end)) * 4,

    surrogates: {
      byteCount: 4,
      read: (bytes) => pointAt(bytes, 0),
      write: (unit) => (littleEndian ? [unit & 0xff, unit >> 8, 0, 0] : [0, 0, unit >> 8, unit & 0xff]),
    },
  };
}

export const utf32le: Codec = createUtf32("utf-32-le", true);
export const utf32be: Codec = createUtf32("utf-32-be", false);
