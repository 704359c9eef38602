import { decodeAscii, decodeByTable, decodeLatin1, encodeUtf8Into, stringFromUnits } from "#native";
import { type ByteTable, DROPPED, UNMAPPED } from "../support/byte-table.js";
import type { Codec, DecodeFault, Mended, Mending } from "./codec.js";
import { PAGES } from "./generated/single-byte.js";
import { appendRepair, unitsForMending } from "./mending.js";
import { unpack } from "./packed.js";
import { borrowUnits, decodedUnits, isAsciiWord, viewOf, widenAscii } from "./units.js";

const UNDEFINED_BYTE: DecodeFault = { byteCount: 1, reason: "undefined byte" };
const NON_ASCII = /[^\0-\x7f]/g;
/** Below this length a loop is faster than a native call. */
const NATIVE_FROM = 32;

/** 256 units for each page, with 0 for an undefined byte. */
let pages: number[] | undefined;

/** Looks up `bytes` into `units` as far as they are defined, and returns the count. */
function translate(bytes: Uint8Array, table: Uint16Array, extendsAscii: boolean, units: Uint16Array): number {
  const { length } = bytes;
  const words = viewOf(bytes);
  // This native copy is already right for ASCII, so the loop can step over that eight bytes at a time.
  units.set(bytes);
  for (let index = 0; index < length; ) {
    const end = Math.min(index + 8, length);
    if (
      extendsAscii &&
      end - index === 8 &&
      isAsciiWord(words.getInt32(index, true) | words.getInt32(index + 4, true))
    ) {
      index = end;
    }
    for (; index < end; index++) {
      const unit = table[bytes[index]];
      if (unit === UNMAPPED) return index;
      units[index] = unit;
    }
  }
  return length;
}

function mend(bytes: Uint8Array, table: Uint16Array, extendsAscii: boolean, mending: Mending): Mended {
  const { length } = bytes;
  const units = unitsForMending(length, mending);
  const words = viewOf(bytes);
  const wordsEnd = extendsAscii ? length - 3 : 0;
  let [count, index, hadFault] = [0, 0, false];
  for (; index < length; index++) {
    const byte = bytes[index];
    const unit = table[byte];
    if (unit !== UNMAPPED) {
      units[count++] = unit;
      for (; index + 1 < wordsEnd; index += 4, count += 4) {
        if (!widenAscii(words.getInt32(index + 1, true), units, count)) break;
      }
    } else if (byte >= 0x80 || mending !== "surrogateescape") {
      count = appendRepair(units, count, byte, mending);
      hadFault = true;
    } else {
      break;
    }
  }
  return { text: stringFromUnits(units, count), byteCount: index, hadFault };
}

/** `table` with the repairs in it, for a page that extends ASCII; `null` if a repair takes several units. */
function mendingTable(table: ByteTable, mending: Mending): ByteTable | null {
  if (mending === "backslashreplace") return null;
  const repair = new Uint16Array(1);
  return table.map((unit, byte) =>
    unit !== UNMAPPED ? unit : appendRepair(repair, 0, byte, mending) ? repair[0] : DROPPED,
  );
}

/** The codec of the generated page with this number. */
export function createSingleByte(name: string, pageNumber: number): Codec {
  pages ??= unpack(PAGES);
  const page = pages.slice(pageNumber * 256, (pageNumber + 1) * 256);
  const table = Uint16Array.from(page, (unit, byte) => (unit > 0 || byte === 0 ? unit : UNMAPPED));
  // A character that several bytes stand for is written as the last. Unwritten entries are 0, as NUL is in every page.
  const byteOf = new Uint16Array(0x10000);
  for (let byte = 1; byte < 256; byte++) if (page[byte] > 0) byteOf[page[byte]] = byte;

  const roundTrips = page.every((unit, byte) => unit === 0 || byteOf[unit] === byte);
  const firstChanged = page.findIndex((unit, byte) => unit !== byte);
  const extendsAscii = roundTrips && (firstChanged < 0 || firstChanged >= 0x80);
  const decodeNatively = firstChanged < 0 ? decodeLatin1 : extendsAscii ? decodeAscii : null;

  return {
    name,

    decode(bytes) {
      const text = decodeNatively?.(bytes);
      if (text) return { text, byteCount: bytes.length, state: 0, fault: null };
      const mapped = extendsAscii ? decodeByTable(bytes, table) : null;
      if (mapped) return { ...mapped, state: 0, fault: mapped.byteCount < bytes.length ? UNDEFINED_BYTE : null };
      const units = borrowUnits(bytes.length);
      const count = translate(bytes, table, extendsAscii, units);
      return decodedUnits(units, count, count, 0, count < bytes.length ? UNDEFINED_BYTE : null);
    },

    encode(text, start, _state, _final, output) {
      output.reserve(text.length - start);
      let index = start;
      if (extendsAscii && text.length - start >= NATIVE_FROM) {
        NON_ASCII.lastIndex = start;
        index = NON_ASCII.test(text) ? NON_ASCII.lastIndex - 1 : text.length;
        output.end += encodeUtf8Into(text.slice(start, index), output.bytes, output.end);
      }
      const { bytes } = output;
      let offset = output.end;
      for (; index < text.length; index++) {
        const unit = text.charCodeAt(index);
        const byte = byteOf[unit];
        if (byte === 0 && unit > 0) break;
        bytes[offset++] = byte;
      }
      output.end = offset;
      let end = index;
      while (end < text.length && text[end] !== "\0" && byteOf[text.charCodeAt(end)] === 0) end++;
      return { end: index, state: 0, fault: end > index ? { end, reason: "not in this encoding" } : null };
    },

    mend(bytes, mending) {
      const good = extendsAscii ? decodeByTable(bytes, table) : null;
      if (good?.byteCount === bytes.length) return { ...good, hadFault: false };
      const repairing = good && mendingTable(table, mending);
      const mended = repairing && decodeByTable(bytes, repairing);
      return mended ? { ...mended, hadFault: true } : mend(bytes, table, extendsAscii, mending);
    },

    codeByUnit: extendsAscii ? () => byteOf : undefined,
    byteLength: roundTrips ? (_text, start, end) => end - start : undefined,
  };
}
