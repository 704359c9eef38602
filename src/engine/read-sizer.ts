import type { Internals } from "./internals.js";

const BYTES_AFTER_SEEK = 256;

/**
 * Chooses how far to read ahead in a regular file: no further than a small file reaches, little after a seek, and
 * more while reading goes straight on. Other streams never get less than usual, since a call may cost them dearly.
 */
export class ReadSizer {
  readonly #usual: number;
  readonly #largest: number;
  readonly #internals: Internals;
  #size = 0;

  constructor(usual: number, largest: number, internals: Internals) {
    this.#usual = usual;
    this.#largest = largest;
    this.#internals = internals;
  }

  /** The size of the next read. The extra byte lets the read of a whole file come short, so that it does not grow. */
  get size(): number {
    this.#size ||= Math.min((this.#internals.bytesLeft?.() || Infinity) + 1, this.#usual);
    return this.#size;
  }

  noteRead(byteCount: number): void {
    if (byteCount >= this.#size) this.#size = Math.min(byteCount * 8, this.#largest);
  }

  noteSeek(): void {
    if (this.#internals.bytesLeft?.()) this.#size = Math.min(BYTES_AFTER_SEEK, this.#usual);
  }
}
