import type { LineSource } from "../engine/line-source.js";
import type { Task } from "../engine/task.js";
import type { CallOptions } from "./call-options.js";

export interface AsyncRunner {
  read<T>(task: Task<T>, options?: CallOptions): Promise<T>;
}

/** Has no `return`, so `break` leaves the stream open at the next line. Written by hand: a generator is too slow. */
export class AsyncLineIterator<T> implements AsyncIterableIterator<T> {
  /** Keeps the stream from being collected, and so closed, while only this iterator is in use. */
  readonly stream: object;
  readonly #source: LineSource<T>;
  readonly #runner: AsyncRunner;
  readonly #options: CallOptions | undefined;

  constructor(stream: object, source: LineSource<T>, runner: AsyncRunner, options: CallOptions | undefined) {
    this.stream = stream;
    this.#source = source;
    this.#runner = runner;
    this.#options = options;
  }

  /** The next line, if it is ready in memory. */
  take(): T | undefined {
    return this.#options?.signal?.aborted ? undefined : this.#source.take();
  }

  next(): Promise<IteratorResult<T, undefined>> {
    const line = this.take();
    return line === undefined ? this.#wait() : Promise.resolve({ value: line, done: false });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async #wait(): Promise<IteratorResult<T, undefined>> {
    const line = await this.#runner.read(this.#source.next(), this.#options);
    return line === null ? { value: undefined, done: true } : { value: line, done: false };
  }
}

/** A longer batch would outlive young collections, which then cost more than the saved `await`. */
const LONGEST_BATCH = 512;

/** Yields each line of `lines` together with all after it that are ready. */
export function batchesOf<T>(lines: AsyncIterableIterator<T>): AsyncIterableIterator<T[]> {
  return {
    async next(): Promise<IteratorResult<T[], undefined>> {
      const first = await lines.next();
      if (first.done) return { value: undefined, done: true };
      const batch = [first.value];
      if (lines instanceof AsyncLineIterator)
        for (
          let line = lines.take();
          line !== undefined;
          line = batch.length < LONGEST_BATCH ? lines.take() : undefined
        )
          batch.push(line);
      return { value: batch, done: false };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
