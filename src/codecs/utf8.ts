import { decodeUtf8, encodeUtf8Into, stringFromUnits, utf8Length } from "#native";
import type { Codec, Decoded, DecodeFault } from "./codec.js";
import { appendRepair, unitsForMending } from "./mending.js";
import { encodableSpan } from "./surrogates.js";

/** 0 for a byte that cannot begin a character. */
function sequenceLength(lead: number): number {
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** How many bytes of the sequence at `index` are there and valid. */
function validPrefixLength(bytes: Uint8Array, index: number, length: number): number {
  const lead = bytes[index];
  // The range of the second byte rules out overlong forms, surrogates and all past U+10FFFF.
  let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  let count = 1;
  while (
    count < length &&
    index + count < bytes.length &&
    bytes[index + count] >= low &&
    bytes[index + count] <= high
  ) {
    count++;
    low = 0x80;
    high = 0xbf;
  }
  return count;
}

/** Where a last, cut character begins; the length of `bytes` if there is none. */
function wholeCharactersEnd(bytes: Uint8Array): number {
  for (let index = bytes.length - 1; index >= 0 && index >= bytes.length - 3; index--) {
    if ((bytes[index] & 0xc0) !== 0x80)
      return index + sequenceLength(bytes[index]) > bytes.length ? index : bytes.length;
  }
  return bytes.length;
}

function validEnd(bytes: Uint8Array): number {
  let index = 0;
  while (index < bytes.length) {
    const length = sequenceLength(bytes[index]);
    if (length !== 1 && validPrefixLength(bytes, index, length) !== length) break;
    index += length;
  }
  return index;
}

/** What is wrong at `index`; `null` if only more bytes can tell. */
function faultAt(bytes: Uint8Array, index: number, final: boolean): DecodeFault | null {
  const length = sequenceLength(bytes[index]);
  if (length === 0) return { byteCount: 1, reason: "invalid start byte" };
  const byteCount = validPrefixLength(bytes, index, length);
  if (index + byteCount === bytes.length) return final ? { byteCount, reason: "unexpected end of data" } : null;
  // `surrogatepass` must see all three bytes of an encoded surrogate.
  const isCutSurrogate = bytes[index] === 0xed && index + 2 === bytes.length && (bytes[index + 1] & 0xe0) === 0xa0;
  return isCutSurrogate && !final ? null : { byteCount, reason: "invalid continuation byte" };
}

const mend: NonNullable<Codec["mend"]> = (bytes, mending) => {
  const units = unitsForMending(bytes.length, mending);
  const end = wholeCharactersEnd(bytes);
  let [count, index, hadFault] = [0, 0, false];
  while (index < end) {
    const lead = bytes[index];
    if (lead < 0x80) {
      units[count++] = bytes[index++];
      continue;
    }
    const length = sequenceLength(lead);
    const after = index + validPrefixLength(bytes, index, length);
    if (after - index === length) {
      let point = lead & (0x7f >> length);
      while (++index < after) point = (point << 6) | (bytes[index] & 0x3f);
      if (point > 0xffff) units[count++] = 0xd7c0 + (point >> 10);
      units[count++] = point > 0xffff ? 0xdc00 | (point & 0x3ff) : point;
      continue;
    }
    hadFault = true;
    // A bad sequence gets one U+FFFD, however long it is.
    if (mending === "replace") index = after - 1;
    while (index < after) count = appendRepair(units, count, bytes[index++], mending);
  }
  return { text: stringFromUnits(units, count), byteCount: index, hadFault };
};

export const utf8: Codec = {
  name: "utf-8",

  decode(bytes, _state, final): Decoded {
    let byteCount = wholeCharactersEnd(bytes);
    let text = decodeUtf8(byteCount === bytes.length ? bytes : bytes.subarray(0, byteCount));
    if (text === null) {
      byteCount = validEnd(bytes);
      text = decodeUtf8(bytes.subarray(0, byteCount)) as string;
    }
    return { text, byteCount, state: 0, fault: byteCount < bytes.length ? faultAt(bytes, byteCount, final) : null };
  },

  encode(text, start, _state, _final, output) {
    const span = encodableSpan(text, start, true);
    const good = text.slice(start, span.end);
    output.reserve(good.length < 65536 ? good.length * 3 : utf8Length(good, 0, good.length));
    if (good.length > 0) output.end += encodeUtf8Into(good, output.bytes, output.end);
    return span;
  },

  mend,

  byteLength: utf8Length,

  surrogates: {
    byteCount: 3,
    read: ([first, second, third]) =>
      first === 0xed && (second & 0xc0) === 0x80 && (third & 0xc0) === 0x80
        ? 0xd000 | ((second & 0x3f) << 6) | (third & 0x3f)
        : -1,
    write: (unit) => [0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)],
  },
};
