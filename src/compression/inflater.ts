import { InflateRaw } from "minizlib";

/** Inflates one deflate stream, piece by piece, without waiting. */
export class Inflater {
  // Larger than the usual output of a step, which then needs no second buffer.
  readonly #zlib = new InflateRaw({ chunkSize: 131072 } as object);
  #output: Uint8Array[] = [];
  #failure: Error | null = null;

  constructor() {
    this.#zlib.on("data", (chunk) => this.#output.push(chunk));
    this.#zlib.on("error", (error) => {
      this.#failure = error as Error;
    });
  }

  /**
   * What `input` gives, and how much of it was used: less than all only where the stream has ended.
   * A failure loses what this piece had given before the fault, and ends this inflater.
   */
  inflate(input: Uint8Array): { output: Uint8Array[]; usedBytes: number } | Error {
    const handle = this.#zlib.handle as unknown as { bytesWritten: number };
    handle.bytesWritten = 0;
    this.#output = [];
    this.#zlib.write(Buffer.from(input.buffer, input.byteOffset, input.length));
    return this.#failure ?? { output: this.#output, usedBytes: handle.bytesWritten };
  }

  /** Gets ready for another deflate stream. */
  reset(): void {
    this.#zlib.reset();
  }

  release(): void {
    this.#zlib.close();
  }
}
