import { ByteWriter } from "../engine/binary/byte-writer.js";
import { isOurs } from "../engine/capabilities.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import { ask, type Task } from "../engine/task.js";
import type { Awaitable } from "../engine/types.js";
import { OSError } from "../errors.js";
import { isExiting } from "../host/cleanup.js";
import { ByteQueue } from "../support/byte-queue.js";
import type { Encoder, Ending, Format } from "./format.js";

/** How much is compressed at a time. */
export const BLOCK_BYTES = 262144;

/** Node's pool has four threads, and the files need one. */
const MOST_JOBS = 3;

/** The compression of one block. */
interface Job {
  readonly work: (inPool: boolean) => Awaitable<Uint8Array>;
  /** Set once it has been given to the thread pool. */
  running: Promise<unknown> | null;
  result: Uint8Array | null;
}

/**
 * Turns data into frames. A failure or an abort can be tried again.
 *
 * Invariant: every accepted byte is in `pending`, in a job, in the encoder, or compressed in the queue of `#output` or
 * beyond it. A job outlives its call only if that was aborted, or if exit could do the job again without the pool.
 */
export class FrameWriter {
  readonly pending: ByteQueue = new ByteQueue();
  /** How many bytes have left `pending`. */
  compressedCount = 0;
  readonly #engine: StreamEngine;
  readonly #output: ByteWriter;
  readonly #format: Format;
  readonly #newEncoder: () => Encoder;
  readonly #usesPool: boolean;
  readonly #holdsFrame: boolean;
  readonly #jobs: Job[] = [];
  #encoder: Encoder | null = null;
  /** What the last job ended with; `null` before the first. Even no data needs one frame. */
  #lastEnding: Ending | null = null;

  /** With `holdsFrame`, nothing is passed on before the frame's end, and a flush does nothing. */
  constructor(engine: StreamEngine, format: Format, newEncoder: () => Encoder, usesPool: boolean, holdsFrame: boolean) {
    this.#engine = engine;
    this.#output = new ByteWriter(engine, Infinity, isOurs(engine.below));
    this.#format = format;
    this.#newEncoder = newEncoder;
    this.#usesPool = usesPool;
    this.#holdsFrame = holdsFrame;
  }

  get holdsOutput(): boolean {
    return this.pending.length + this.#jobs.length + this.#output.queue.length > 0 || this.#lastEnding !== "end";
  }

  /** Empties `pending`. Unless `ending` is `"more"`, all reaches the stream underneath. After the end, more data begins another frame. */
  *drain(ending: Ending): Task<void> {
    if (ending === "flush" && this.#holdsFrame) return;
    const { pending } = this;
    const mostJobs = this.#inPool && this.#format.hasIndependentBlocks ? MOST_JOBS : 1;
    do yield* this.#finishJobs(mostJobs - 1);
    while (this.#addJob(ending) && pending.length > 0);
    pending.clear(4 * BLOCK_BYTES);
    yield* this.#finishJobs(ending === "more" && mostJobs > 1 ? mostJobs : 0);
  }

  release(): void {
    this.pending.clear(0);
    this.#encoder?.release();
    this.#encoder = null;
    this.#jobs.length = 0;
  }

  get #inPool(): boolean {
    return this.#usesPool && !isExiting();
  }

  /** Gives `false` if there is nothing to do. */
  #addJob(ending: Ending): boolean {
    const { pending } = this;
    const last = this.#lastEnding;
    const isOwed = ending === "end" ? last !== "end" : ending === "flush" && last === "more";
    if (pending.length === 0 && !isOwed) return false;
    if (this.#encoder === null || last === "end") {
      this.#encoder?.release();
      this.#encoder = this.#newEncoder();
    }
    const block = pending.take(Math.min(pending.length, BLOCK_BYTES));
    this.compressedCount += block.length;
    this.#lastEnding = pending.length > 0 ? "more" : ending;
    const job: Job = { work: this.#encoder.take(block, this.#lastEnding), running: null, result: null };
    this.#jobs.push(job);
    if (this.#inPool) this.#startInPool(job);
    return true;
  }

  #startInPool(job: Job): void {
    job.running = (async () => {
      job.result = await job.work(true);
    })();
    // Whoever waits for the job learns of its failure.
    job.running.catch(() => {});
  }

  /** Passes on the output of the oldest jobs, until no more than `count` are left. */
  *#finishJobs(count: number): Task<void> {
    for (yield* this.#passOn(); this.#jobs.length > count; yield* this.#passOn()) {
      const [job] = this.#jobs;
      if (job.result === null && this.#inPool) yield (port) => port.wait(job.running);
      if (job.result === null && job.running !== null && !this.#format.hasIndependentBlocks)
        throw new OSError(`the process is exiting while data for ${this.#engine.label} is being compressed`);
      this.#output.queue.append(job.result ?? (yield* ask(() => job.work(false))));
      this.#jobs.shift();
    }
  }

  *#passOn(): Task<void> {
    if (!this.#holdsFrame || (this.#lastEnding === "end" && this.#jobs.length === 0)) yield* this.#output.drain();
  }
}
