import { LimitError } from "../errors.js";
import { asBytes, type Bytes, isBytesLike } from "./arguments.js";

/** For internal use only: callers get an empty array of their own. */
export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** Up to this length a loop copies faster than making a view for `set`. */
const SHORT_COPY = 32;
/** The same where `set` needs no view. */
const SHORT_WHOLE_COPY = 8;
/** From this size on, glibc may give an array pages of its own. */
const OWN_PAGES_BYTES = 127 * 1024;
const READ_SKEW = 48;

/** Zeroed memory, or `LimitError` where the engine cannot give that much. */
export function allocate(byteCount: number): Bytes {
  try {
    return new Uint8Array(byteCount);
  } catch (cause) {
    throw new LimitError(`cannot hold ${byteCount} bytes in one array: work in smaller pieces`, { cause });
  }
}

/**
 * Like `allocate`, for memory that the system reads a file into. A large array begins 16 bytes into a page, and
 * some AMD processors (measured: Zen 3) copy there from the page cache four times as slowly as to any later place.
 */
export function allocateForReading(byteCount: number): Uint8Array {
  const isLarge = byteCount >= OWN_PAGES_BYTES && byteCount < 2 ** 31;
  return isLarge ? allocate(byteCount + READ_SKEW).subarray(READ_SKEW) : allocate(byteCount);
}

/** Copies `source[start, end)` to `target` at `targetStart`. */
export function copyRange(
  source: Uint8Array,
  start: number,
  end: number,
  target: Uint8Array,
  targetStart: number,
): void {
  if (end - start > SHORT_COPY) target.set(source.subarray(start, end), targetStart);
  else for (let from = start, to = targetStart; from < end; from++, to++) target[to] = source[from];
}

/** Copies all of `source` to `target` at `targetStart`. */
export function copyAll(source: Uint8Array, target: Uint8Array, targetStart: number): void {
  if (source.length > SHORT_WHOLE_COPY) target.set(source, targetStart);
  else copyRange(source, 0, source.length, target, targetStart);
}

/** The bytes as they are now: the caller may change them while an asynchronous call waits for its turn. */
export function snapshot(data: unknown): unknown {
  return isBytesLike(data) ? new Uint8Array(asBytes(data, "the data")) : data;
}

/** `bytes`, or a copy if their memory is shared or resizable: the web's interfaces refuse that, or take it for a string. */
export function inFixedMemory(bytes: Uint8Array): Bytes {
  const { buffer } = bytes;
  const isFixed = buffer instanceof ArrayBuffer && !(buffer as { resizable?: boolean }).resizable;
  return isFixed ? (bytes as Bytes) : new Uint8Array(bytes);
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = allocate(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Whether `bytes` holds all of `pattern` at `index`. */
export function matchesAt(bytes: Uint8Array, index: number, pattern: Uint8Array): boolean {
  for (let i = 0; i < pattern.length; i++) if (bytes[index + i] !== pattern[i]) return false;
  return true;
}

/** Two hex digits for each byte, for messages. */
export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
}
