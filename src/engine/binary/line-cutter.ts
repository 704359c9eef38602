import { decodeLatin1 } from "#native";
import type { Bytes } from "../../support/arguments.js";
import type { ByteQueue } from "../../support/byte-queue.js";
import { NO_BYTES } from "../../support/bytes.js";

const FIRST_BATCH_BYTES = 256;
const LAST_BATCH_BYTES = 65536;

/**
 * Cuts binary lines from a window, many at the price of one copy: an array with memory of its own costs ten times as
 * much as a view. Lines are views of a copied batch that never overlap, so the caller still owns each of them.
 */
export class LineCutter {
  readonly #window: ByteQueue;
  #batch: Uint8Array = NO_BYTES;
  #memory = NO_BYTES.buffer as ArrayBuffer;
  /** The batch as a string, because searching a string does not leave the JavaScript engine. */
  #searchable = "";
  /** Where the batch begins in the window's array. */
  #origin = 0;
  #batchBytes = FIRST_BATCH_BYTES;

  constructor(window: ByteQueue) {
    this.#window = window;
  }

  /** Call this whenever the window changes in any way but by consuming. */
  forget(): void {
    this.#searchable = "";
  }

  /** Like `forget`, where the next line may well be the only one. */
  startSmall(): void {
    this.#searchable = "";
    this.#batchBytes = FIRST_BATCH_BYTES;
  }

  /** Consumes a line of up to `maxLength` bytes, if one is near. `delimiter` has one character for each byte. */
  cut(delimiter: string, keepEnd: boolean, maxLength: number): Bytes | undefined {
    let start = this.#window.start - this.#origin;
    let found = this.#searchable.indexOf(delimiter, start);
    // The batch is empty if the caller has transferred a line's memory.
    if (found < 0 || this.#batch.length === 0) {
      start = 0;
      found = this.#copyBatch().indexOf(delimiter);
      if (found < 0) return undefined;
    }
    const length = found - start + delimiter.length;
    if (length > maxLength) return undefined;
    this.#window.start += length;
    return new Uint8Array(this.#memory, start, keepEnd ? length : found - start);
  }

  #copyBatch(): string {
    const { bytes, start, end } = this.#window;
    // The old text should not survive a collection that the new one sets off.
    this.forget();
    const batch = bytes.slice(start, Math.min(end, start + this.#batchBytes));
    this.#batch = batch;
    this.#memory = batch.buffer;
    this.#searchable = decodeLatin1(this.#batch);
    this.#origin = start;
    this.#batchBytes = Math.min(this.#batchBytes * 4, LAST_BATCH_BYTES);
    return this.#searchable;
  }
}
