// The primitives behind `#native` on Node, Bun and Deno. native-portable.ts states their contracts.

import { FEWEST_TABLE_BYTES } from "./byte-table.js";
import { copyUnits } from "./code-points.js";
import { newV8HeapGuard } from "./heap-guard.js";
import { findLineFeeds as findEachLineFeed } from "./line-feeds.js";
import type * as portable from "./native-portable.js";
import { createSimdTableDecoder } from "./simd/by-table.js";
import { createSimdUtf8Check } from "./simd/check-utf8.js";
import { createSimdLineFeedFinder, FEWEST_SIMD_UNITS } from "./simd/line-feeds.js";
import { MOST_SIMD_BYTES } from "./simd/routine.js";
import { createSimdDecoder, FEWEST_SIMD_BYTES } from "./simd/utf8.js";

const { Buffer, constants, isAscii, isUtf8 } = process.getBuiltinModule("node:buffer");

/** The methods under `toString` and `write`. They take any `Uint8Array`, and skip the parsing of arguments. */
interface BufferInternals {
  latin1Slice(this: Uint8Array, start: number, end: number): string;
  utf8Slice(this: Uint8Array, start: number, end: number): string;
  ucs2Slice(this: Uint8Array, start: number, end: number): string;
  utf8Write(this: Uint8Array, text: string, offset: number, maxBytes: number): number;
  ucs2Write(this: Uint8Array, text: string, offset: number, maxBytes: number): number;
}
const { latin1Slice, utf8Slice, ucs2Slice, utf8Write, ucs2Write } = Buffer.prototype as BufferInternals;

const { bun, deno } = process.versions;
/** Bun's own decoder beats the routine. Deno copies a string into bytes with a slow loop, but for UTF-8. */
const [decodesBySimd, checksBySimd, copiesUnits] = [!bun, Boolean(deno), !deno];

/** Made at first use. */
let simdDecoder: ReturnType<typeof createSimdDecoder> | undefined;
let checkUtf8: ((bytes: Uint8Array) => boolean) | undefined;
let tableDecoder: ReturnType<typeof createSimdTableDecoder> | undefined;
let findManyLineFeeds: typeof portable.findLineFeeds | undefined;

export const MAX_STRING_LENGTH: number = constants.MAX_STRING_LENGTH;

/** Only V8 has a limit. */
export const newHeapGuard: typeof portable.newHeapGuard = bun ? () => () => true : newV8HeapGuard;

export const decodeUtf8: typeof portable.decodeUtf8 = (bytes) => {
  if (isAscii(bytes)) return decodeLatin1(bytes);
  if (!decodesBySimd || bytes.length < FEWEST_SIMD_BYTES || bytes.length > MOST_SIMD_BYTES)
    return isUtf8(bytes) ? utf8Slice.call(bytes, 0, bytes.length) : null;
  checkUtf8 ??= (checksBySimd && createSimdUtf8Check()) || isUtf8;
  if (!checkUtf8(bytes)) return null;
  if (simdDecoder === undefined) simdDecoder = createSimdDecoder();
  return simdDecoder ? simdDecoder(bytes) : utf8Slice.call(bytes, 0, bytes.length);
};

export const decodeUtf16le: typeof portable.decodeUtf16le = (bytes) => {
  const text = ucs2Slice.call(bytes, 0, bytes.length);
  return text.isWellFormed() ? text : null;
};

export const decodeAscii: typeof portable.decodeAscii = (bytes) => (isAscii(bytes) ? decodeLatin1(bytes) : null);

export const decodeLatin1: typeof portable.decodeLatin1 = (bytes) => latin1Slice.call(bytes, 0, bytes.length);

export const decodeByTable: typeof portable.decodeByTable = (bytes, table) => {
  if (bytes.length < FEWEST_TABLE_BYTES || bytes.length > MOST_SIMD_BYTES) return null;
  if (tableDecoder === undefined) tableDecoder = createSimdTableDecoder();
  return tableDecoder?.(bytes, table) ?? null;
};

export const stringFromUnits: typeof portable.stringFromUnits = (units, count) =>
  ucs2Slice.call(new Uint8Array(units.buffer, units.byteOffset, count * 2), 0, count * 2);

export const encodeUtf8Into: typeof portable.encodeUtf8Into = (text, target, offset) =>
  utf8Write.call(target, text, offset, Math.min(target.length - offset, 2 ** 31 - 1));

export const encodeUtf16leInto: typeof portable.encodeUtf16leInto = (text, target, offset) => {
  if (copiesUnits) ucs2Write.call(target, text, offset, text.length * 2);
  else copyUnits(text, target, offset);
};

export const utf8Length: typeof portable.utf8Length = (text, start, end) => Buffer.byteLength(text.slice(start, end));

export const indexOfBytes: typeof portable.indexOfBytes = (bytes, pattern) =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).indexOf(pattern.length === 1 ? pattern[0] : pattern);

export const findLineFeeds: typeof portable.findLineFeeds = (text, start, end, found) => {
  if (!copiesUnits || end - start < FEWEST_SIMD_UNITS) return findEachLineFeed(text, start, end, found);
  findManyLineFeeds ??= createSimdLineFeedFinder() ?? findEachLineFeed;
  return findManyLineFeeds(text, start, end, found);
};
