import type { LineSource } from "../engine/line-source.js";
import type { Task } from "../engine/task.js";
import type { Lines } from "../engine/types.js";
import { inheritIteratorHelpers, OWNER } from "../support/iterator-helpers.js";

export interface Runner {
  run<T>(task: Task<T>): T;
}

/** Has no `return`, so `break` leaves the stream open at the next line. Written by hand: a generator is too slow. */
class LineIterator<T> implements IterableIterator<T> {
  readonly [OWNER]: object;
  readonly #source: LineSource<T>;
  readonly #runner: Runner;

  constructor(stream: object, source: LineSource<T>, runner: Runner) {
    this[OWNER] = stream;
    this.#source = source;
    this.#runner = runner;
  }

  next(): IteratorResult<T, undefined> {
    const line = this.#source.take() ?? this.#runner.run(this.#source.next());
    // One object literal, so that the engine can optimise it away.
    return { value: line ?? undefined, done: line === null } as IteratorResult<T, undefined>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}
inheritIteratorHelpers(LineIterator);

export function iterateLines<T>(stream: object, source: LineSource<T>, runner: Runner): Lines<T> {
  return new LineIterator(stream, source, runner) as IterableIterator<T> as Lines<T>;
}
