import type { Bytes } from "./arguments.js";
import { allocateForReading, copyAll, copyRange, NO_BYTES } from "./bytes.js";

/** One array goes from each small file to the next, since making one takes longer than reading the file. */
let spare: Uint8Array | null = null;
const SPARE_BYTES = 8192;

/**
 * Bytes that wait to be consumed, in one growable array.
 *
 * Invariant: `0 <= start <= end <= bytes.length`, and the content is `bytes[start, end)`. To add in place, call
 * `reserve`, write at `end` and move `end`. `reserve` and `prepend` may move the content, so indices and views
 * last only until the next of those calls.
 */
export class ByteQueue {
  bytes: Uint8Array = NO_BYTES;
  start = 0;
  end = 0;
  #adopted: Uint8Array | null = null;
  #words: DataView | null = null;

  /** `bytes`, for reading and writing several at a time. */
  get words(): DataView {
    this.#words ??= new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    return this.#words;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** The content, not copied. */
  view(): Uint8Array {
    return this.bytes.subarray(this.start, this.end);
  }

  /** Makes room for `byteCount` bytes after `end`, in amortised constant time for each byte. */
  reserve(byteCount: number): void {
    if (this.end + byteCount > this.bytes.length) this.#moveTo(0, byteCount);
  }

  /** A view of room for `byteCount` bytes after `end`. */
  room(byteCount: number): Uint8Array {
    this.reserve(byteCount);
    return this.bytes.subarray(this.end, this.end + byteCount);
  }

  append(source: Uint8Array): void {
    this.reserve(source.length);
    copyAll(source, this.bytes, this.end);
    this.end += source.length;
  }

  prepend(source: Uint8Array): void {
    if (source.length > this.start) this.#moveTo(source.length + (this.length >>> 1), 0);
    this.start -= source.length;
    this.bytes.set(source, this.start);
  }

  /** Consumes `byteCount` bytes, which must be there, and returns them in memory of their own. */
  take(byteCount: number): Bytes {
    const taken = new Uint8Array(byteCount);
    copyRange(this.bytes, this.start, this.start + byteCount, taken, 0);
    this.start += byteCount;
    return taken;
  }

  /** Consumes as much as fits into `target`, and returns the count. */
  takeInto(target: Uint8Array): number {
    const byteCount = Math.min(target.length, this.length);
    copyRange(this.bytes, this.start, this.start + byteCount, target, 0);
    this.start += byteCount;
    return byteCount;
  }

  /** Drops all but the first `byteCount` bytes. */
  truncate(byteCount: number): void {
    this.end = this.start + byteCount;
  }

  /** Drops the content, and the memory too if it has grown past `keptCapacity`. */
  clear(keptCapacity = Infinity): void {
    this.start = this.end = 0;
    if (this.bytes.length > keptCapacity) this.use(NO_BYTES);
  }

  /** Uses the memory of a released queue, if this one has none yet. Nothing may keep a view of it past `release`. */
  adoptSpare(): void {
    if (this.bytes !== NO_BYTES) return;
    this.#adopted = spare ?? new Uint8Array(SPARE_BYTES);
    this.use(this.#adopted);
    spare = null;
  }

  /** Drops the content and the memory. */
  release(): void {
    if (this.#adopted !== null) spare = this.#adopted;
    this.#adopted = null;
    this.clear(0);
  }

  /** The one way to change `bytes`. The caller sees to the content. */
  use(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.#words = null;
  }

  /** Promises never to touch the memory before `start` again. */
  disownConsumed(): void {
    this.use(this.bytes.subarray(this.start));
    this.end -= this.start;
    this.start = 0;
  }

  #moveTo(start: number, roomAfter: number): void {
    const length = this.length;
    const needed = start + length + roomAfter;
    // Sliding pays only if it frees a fair share of what it moves; otherwise a full queue would slide at every call.
    if (needed + length / 2 <= this.bytes.length) {
      this.bytes.copyWithin(start, this.start, this.end);
    } else {
      const grown = allocateForReading(Math.max(needed, Math.min(needed + length, 2 ** 32 - 1)));
      if (length > 0) grown.set(this.view(), start);
      this.use(grown);
    }
    this.start = start;
    this.end = start + length;
  }
}
