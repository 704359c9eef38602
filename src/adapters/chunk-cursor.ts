import { asBytes } from "../support/arguments.js";
import { concatBytes, NO_BYTES } from "../support/bytes.js";

/** A chunk is bytes, or an array of them, as `node:stream/iter` gives. */
function bytesOf(chunk: unknown): Uint8Array {
  return Array.isArray(chunk) ? concatBytes(chunk.map(bytesOf)) : asBytes(chunk, "each chunk");
}

/** Turns a sequence of chunks into reads of any size. The end, and a failure, are for good. */
export class ChunkCursor {
  /** What is left of the current chunk. */
  rest: Uint8Array = NO_BYTES;
  hasEnded = false;
  #failure: { error: unknown } | null = null;

  /** Whether `takeInto` can answer without another chunk. */
  get isReady(): boolean {
    return this.rest.length > 0 || this.hasEnded || this.#failure !== null;
  }

  accept(step: IteratorResult<unknown>): void {
    if (step.done) this.hasEnded = true;
    else this.rest = this.rest.length > 0 ? concatBytes([this.rest, bytesOf(step.value)]) : bytesOf(step.value);
  }

  /** A source that has thrown usually claims to have ended when asked again, which must not pass for a clean end. */
  fail(error: unknown): void {
    this.#failure = { error };
  }

  unread(data: unknown): void {
    this.rest = concatBytes([asBytes(data, "the data"), this.rest]);
  }

  takeInto(target: Uint8Array): number {
    if (this.rest.length === 0 && this.#failure) throw this.#failure.error;
    const count = Math.min(target.length, this.rest.length);
    target.set(count === this.rest.length ? this.rest : this.rest.subarray(0, count));
    this.rest = count === this.rest.length ? NO_BYTES : this.rest.subarray(count);
    return count;
  }
}
