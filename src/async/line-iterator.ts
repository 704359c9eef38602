import type { LineSource } from "../engine/line-source.js";
import type { Task } from "../engine/task.js";
import { OWNER } from "../support/iterator-helpers.js";
import type { CallOptions } from "./call-options.js";

/** A longer batch would outlive young collections, which then cost more than the saved `await`. */
const LONGEST_BATCH = 512;

export interface AsyncRunner {
  runRead<T>(task: Task<T>, options?: CallOptions): Promise<T>;
}

/** Has no `return`, so `break` leaves the stream open at the next line. Written by hand: a generator is too slow. */
export class AsyncLineIterator<T> implements AsyncIterableIterator<T> {
  readonly [OWNER]: object;
  readonly #source: LineSource<T>;
  readonly #runner: AsyncRunner;
  readonly #options: CallOptions | undefined;

  constructor(stream: object, source: LineSource<T>, runner: AsyncRunner, options: CallOptions | undefined) {
    this[OWNER] = stream;
    this.#source = source;
    this.#runner = runner;
    this.#options = options;
  }

  /** The next line, if it is ready in memory. Static, like the next, so that users of an iterator do not see it. */
  static take<T>(lines: AsyncLineIterator<T>): T | undefined {
    return lines.#options?.signal?.aborted ? undefined : lines.#source.take();
  }

  /** The next line and those after it that are ready, taken in one step so that no other call comes between. */
  static async nextBatch<T>(lines: AsyncLineIterator<T>): Promise<T[] | null> {
    const first = AsyncLineIterator.take(lines);
    return first === undefined ? lines.#runner.runRead(lines.#awaitBatch(), lines.#options) : lines.#takeBatch(first);
  }

  next(): Promise<IteratorResult<T, undefined>> {
    const line = AsyncLineIterator.take(this);
    return line === undefined ? this.#wait() : Promise.resolve({ value: line, done: false });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async #wait(): Promise<IteratorResult<T, undefined>> {
    const line = await this.#runner.runRead(this.#source.next(), this.#options);
    return line === null ? { value: undefined, done: true } : { value: line, done: false };
  }

  *#awaitBatch(): Task<T[] | null> {
    const first = yield* this.#source.next();
    return first === null ? null : this.#takeBatch(first);
  }

  #takeBatch(first: T): T[] {
    const batch = new Array<T>(LONGEST_BATCH);
    let count = 0;
    for (let line: T | undefined = first; line !== undefined; line = this.#source.takeInTurn()) {
      batch[count++] = line;
      count = this.#source.takeMore?.(batch, count) ?? count;
      if (count === LONGEST_BATCH) return batch;
    }
    return batch.slice(0, count);
  }
}

async function singleLine<T>(lines: AsyncIterator<T>): Promise<T[] | null> {
  const step = await lines.next();
  return step.done ? null : [step.value];
}

/** Yields each line together with all after it that are ready. A class, so that every loop calls the same `next`. */
export class LineBatches<T> implements AsyncIterableIterator<T[]> {
  readonly #lines: AsyncIterableIterator<T>;

  constructor(lines: AsyncIterableIterator<T>) {
    this.#lines = lines;
  }

  async next(): Promise<IteratorResult<T[], undefined>> {
    const lines = this.#lines;
    const batch = await (lines instanceof AsyncLineIterator
      ? AsyncLineIterator.nextBatch<T>(lines)
      : singleLine(lines));
    return batch === null ? { value: undefined, done: true } : { value: batch, done: false };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
