import { type Capabilities, capabilitiesOf, type SizeHints } from "./capabilities.js";

const BYTES_AFTER_SEEK = 256;

/** See `SizeHints.bytesLeft`. */
export function bytesLeftIn(stream: object): number {
  return capabilitiesOf(stream).sizeHints?.bytesLeft() ?? 0;
}

/**
 * Chooses how far to read ahead in a regular file: no further than a small file reaches, little after a seek, and
 * more while reading goes straight on. Other streams never get less than usual, since a call may cost them dearly.
 */
export class ReadSizer {
  readonly #usual: number;
  readonly #largest: number;
  readonly #hints: SizeHints | undefined;
  #size = 0;

  constructor(usual: number, largest: number, below: Capabilities) {
    this.#usual = usual;
    this.#largest = largest;
    this.#hints = below.sizeHints;
  }

  get bytesLeft(): number {
    return this.#hints?.bytesLeft() ?? 0;
  }

  get hasMetEnd(): boolean {
    return this.#hints?.hasMetEnd() ?? false;
  }

  /** The size of the next read. The extra byte lets the read of a whole file come short, so that it does not grow. */
  get size(): number {
    this.#size ||= Math.min((this.bytesLeft || Infinity) + 1, this.#usual);
    return this.#size;
  }

  noteRead(byteCount: number): void {
    if (byteCount >= this.#size) this.#size = Math.min(byteCount * 8, this.#largest);
  }

  noteSeek(): void {
    if (this.bytesLeft) this.#size = Math.min(BYTES_AFTER_SEEK, this.#usual);
  }
}
