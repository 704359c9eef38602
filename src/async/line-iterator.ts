import type { LineSource } from "../engine/line-source.js";
import type { Task } from "../engine/task.js";
import type { CallOptions } from "./call-options.js";

/** A longer batch would outlive young collections, which then cost more than the saved `await`. */
const LONGEST_BATCH = 2048;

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

  /** `first`, and the lines after it that are ready. */
  takeBatch(first: T): T[] {
    const batch = new Array<T>(LONGEST_BATCH);
    let count = 0;
    for (let line: T | undefined = first; line !== undefined; line = this.#source.take()) {
      batch[count++] = line;
      if (count === LONGEST_BATCH) return batch;
    }
    return batch.slice(0, count);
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

/** Yields each line of `lines` together with all after it that are ready. */
export function batchesOf<T>(lines: AsyncIterableIterator<T>): AsyncIterableIterator<T[]> {
  return {
    async next(): Promise<IteratorResult<T[], undefined>> {
      const first = await lines.next();
      if (first.done) return { value: undefined, done: true };
      const batch = lines instanceof AsyncLineIterator ? lines.takeBatch(first.value) : [first.value];
      return { value: batch, done: false };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
