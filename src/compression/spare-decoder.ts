import type { Task } from "../engine/task.js";
import { ByteQueue } from "../support/byte-queue.js";
import { Decoder, LARGEST_STEP } from "./decoder.js";
import type { Format } from "./format.js";

/** A frame up to this size costs only the memory. The rest of a longer one is decompressed twice. */
const LAG_BYTES = 1 << 22;

/**
 * A second decoder, some way behind the first, with the input that lies between them. It takes over after a fault, on
 * a source that cannot go back: the library can neither copy its state nor tell how far a failed step had come.
 */
export class SpareDecoder {
  /** What the first decoder has used, and this one has not. */
  readonly input: ByteQueue = new ByteQueue();
  /** How much data this one has passed over. */
  dataCount = 0;
  readonly #format: Format;
  readonly #usesPool: boolean;
  #decoder: Decoder | null = null;

  constructor(format: Format, usesPool: boolean) {
    this.#format = format;
    this.#usesPool = usesPool;
  }

  get decoder(): Decoder {
    this.#decoder ??= new Decoder(this.#format, this.#usesPool);
    return this.#decoder;
  }

  /** Call `catchUp` first. */
  follow(used: Uint8Array): void {
    this.input.append(used);
    if (this.input.length > LAG_BYTES) this.#start();
  }

  /** Waits until no step is running, and the input is within its bound. */
  *catchUp(): Task<void> {
    while (this.#decoder?.isBusy) {
      const step = yield* this.#decoder.outcome();
      this.#decoder.take(step);
      this.input.start += step.usedBytes;
      this.dataCount += step.output.length;
      if (this.input.length > LAG_BYTES + 2 * LARGEST_STEP) this.#start();
    }
  }

  release(): void {
    this.#decoder?.release();
  }

  #start(): void {
    this.decoder.start(this.input.view().subarray(0, LARGEST_STEP));
  }
}
