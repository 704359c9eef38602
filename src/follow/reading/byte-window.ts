import { CAPABILITIES, type Capabilities } from "../../engine/capabilities.js";
import type { ByteStream, StreamName } from "../../engine/types.js";
import { ByteQueue } from "../../support/byte-queue.js";

/** A stretch of a file in memory, as a stream with the file's offsets. At its end it would block, until `isEnded`. */
export class ByteWindow implements ByteStream {
  declare [CAPABILITIES]: Capabilities;
  readonly name: StreamName;
  /** The offset after the last byte. */
  end: number;
  isEnded = false;
  readonly #bytes = new ByteQueue();
  #offset: number;

  /** `bytes` lie at `start`. */
  constructor(name: StreamName, start: number, bytes: Uint8Array) {
    this.name = name;
    this.#offset = this.end = start;
    this.append(bytes);
    // It is never closed, and saying so opens the fastest path for lines.
    this[CAPABILITIES] = { prototype: ByteWindow.prototype, stack: { openFlag: { allOpen: true } } };
  }

  readinto(target: Uint8Array): number | null {
    const bytes = this.slice(this.#offset, Math.min(this.#offset + target.length, this.end));
    target.set(bytes);
    this.#offset += bytes.length;
    return bytes.length > 0 || this.isEnded ? bytes.length : null;
  }

  seek(offset: number, whence = 0): number {
    this.#offset = offset + [0, this.#offset, this.end][whence];
    return this.#offset;
  }

  /** The bytes between two offsets, which must be in the window, or else before the file's start. */
  slice(from: number, to: number): Uint8Array {
    const { bytes, end } = this.#bytes;
    return bytes.subarray(end - this.end + Math.max(from, 0), end - this.end + to);
  }

  append(bytes: Uint8Array): void {
    this.#bytes.append(bytes);
    this.end += bytes.length;
    this.isEnded = false;
  }

  dropBefore(offset: number): void {
    this.#bytes.start = Math.max(this.#bytes.start, this.#bytes.end - (this.end - offset));
  }
}
