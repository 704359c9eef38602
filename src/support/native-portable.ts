// The primitives behind `#native`, from web standards alone. native-node.ts is the faster twin.

import type { ByteTable } from "./byte-table.js";
import { inFixedMemory } from "./bytes.js";

export { copyUnits as encodeUtf16leInto } from "./code-points.js";
export { findLineFeeds } from "./line-feeds.js";

const utf8Decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const utf16Decoder = new TextDecoder("utf-16le", { fatal: true, ignoreBOM: true });
const utf8Encoder = new TextEncoder();

/** The longest string that every major engine can make, in UTF-16 units. */
export const MAX_STRING_LENGTH: number = 2 ** 29 - 24;

/** Tells whether one growing text, whose pieces are in the heap, can still be made whole. */
export type HeapGuard = (pieceBytes: number, wholeBytes: number) => boolean;

/** A guard for one text. Here nothing tells the heap's limit. */
export function newHeapGuard(): HeapGuard {
  return () => true;
}

function decodeOrNull(decoder: TextDecoder, bytes: Uint8Array): string | null {
  try {
    return decoder.decode(inFixedMemory(bytes));
  } catch {
    return null;
  }
}

/** `null` unless all of `bytes` is valid UTF-8. Keeps U+FEFF. */
export function decodeUtf8(bytes: Uint8Array): string | null {
  return decodeOrNull(utf8Decoder, bytes);
}

/** `null` unless all of `bytes` is valid UTF-16LE. Keeps U+FEFF. */
export function decodeUtf16le(bytes: Uint8Array): string | null {
  const text = decodeOrNull(utf16Decoder, bytes);
  // Older Cloudflare Workers let lone surrogates through.
  return text?.length === bytes.length / 2 && text.isWellFormed() ? text : null;
}

/** `null` unless all of `bytes` is ASCII. */
export function decodeAscii(bytes: Uint8Array): string | null {
  const text = decodeUtf8(bytes);
  return text?.length === bytes.length ? text : null;
}

/** Each byte as the code point of the same number. */
export function decodeLatin1(bytes: Uint8Array): string {
  return decodeAscii(bytes) ?? stringFromUnits(new Uint16Array(bytes), bytes.length);
}

/** The text of `bytes` as far as `table` has it; `null` where the caller's own loop is as fast, which here is always. */
export function decodeByTable(_bytes: Uint8Array, _table: ByteTable): { text: string; byteCount: number } | null {
  return null;
}

/** The first `count` UTF-16 units as a string. Keeps lone surrogates. */
export function stringFromUnits(units: Uint16Array, count: number): string {
  let text = count > 64 ? decodeUtf16le(new Uint8Array(units.buffer, units.byteOffset, count * 2)) : null;
  if (text !== null) return text;
  text = "";
  for (let start = 0; start < count; start += 4096) {
    text += Reflect.apply(String.fromCharCode, null, units.subarray(start, Math.min(count, start + 4096)));
  }
  return text;
}

/** Writes `text` at `offset`, where it must fit, and returns the byte count. A lone surrogate becomes U+FFFD. */
export function encodeUtf8Into(text: string, target: Uint8Array, offset: number): number {
  return utf8Encoder.encodeInto(text, target.subarray(offset)).written;
}

/** The length in UTF-8 of `text[start, end)`, which holds no lone surrogate. */
export function utf8Length(text: string, start: number, end: number): number {
  let byteCount = end - start;
  for (let index = start; index < end; index++) {
    const unit = text.charCodeAt(index);
    if (unit >= 0x80) byteCount += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return byteCount;
}

/** The index of the first `pattern` in `bytes`, or -1. */
export function indexOfBytes(bytes: Uint8Array, pattern: Uint8Array): number {
  for (let index = bytes.indexOf(pattern[0]); index >= 0; index = bytes.indexOf(pattern[0], index + 1)) {
    let matched = 1;
    while (matched < pattern.length && bytes[index + matched] === pattern[matched]) matched++;
    if (matched === pattern.length) return index;
  }
  return -1;
}
