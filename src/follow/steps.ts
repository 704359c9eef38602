import type { LineSource } from "../engine/line-source.js";
import type { FollowedLog } from "./followed-log.js";

/** Each batch costs a shipper a write of its checkpoint, so these are longer than those of a stream. */
const LONGEST_BATCH = 4096;

const done = (): IteratorReturnResult<undefined> => ({ value: undefined, done: true });

/** The steps of iterating over a log, one at a time. Written by hand: a generator is too slow, and cannot be stopped. */
export class Steps {
  readonly #log: FollowedLog;
  readonly #stop: AbortController;
  /** Where a line may be taken at once; `null` while a step is under way, and after the end. */
  #ready: LineSource<string> | null = null;
  #waitingCount = 0;
  #lastStep: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | null = null;

  constructor(log: FollowedLog, stop: AbortController) {
    this.#log = log;
    this.#stop = stop;
  }

  nextLine(): Promise<IteratorResult<string, undefined>> {
    const line = this.#ready?.take();
    return line === undefined ? this.#enqueue((first) => first) : Promise.resolve({ value: line, done: false });
  }

  nextBatch(): Promise<IteratorResult<string[], undefined>> {
    return this.#enqueue((first, lines) => {
      const batch = [first];
      for (let line = lines.take(); line !== undefined; line = lines.take()) {
        if (batch.push(line) === LONGEST_BATCH) break;
      }
      return batch;
    });
  }

  /** Ends the step that is under way, and closes the files. */
  async end(): Promise<IteratorReturnResult<undefined>> {
    this.#ready = null;
    this.#stop.abort();
    await this.#lastStep;
    await this.#close();
    return done();
  }

  #enqueue<T>(collect: (first: string, lines: LineSource<string>) => T): Promise<IteratorResult<T, undefined>> {
    this.#ready = null;
    this.#waitingCount++;
    const step = this.#lastStep.then(() => this.#step(collect));
    this.#lastStep = step.catch(() => {});
    return step;
  }

  async #step<T>(collect: (first: string, lines: LineSource<string>) => T): Promise<IteratorResult<T, undefined>> {
    const { signal } = this.#stop;
    try {
      for (; !signal.aborted; await this.#log.advance()) {
        const { decoder } = this.#log;
        const first = decoder?.read();
        if (decoder === null || first === undefined) continue;
        if (--this.#waitingCount === 0) this.#ready = decoder.lines;
        return { value: collect(first, decoder.lines), done: false };
      }
    } catch (error) {
      if (!signal.aborted || error !== signal.reason) {
        this.#stop.abort();
        await this.#close().catch(() => {});
        throw error;
      }
    }
    await this.#close();
    return done();
  }

  #close(): Promise<void> {
    this.#closing ??= this.#log.close();
    return this.#closing;
  }
}
