import { raceAbort } from "../async/abort.js";
import type { Scheduler } from "../async/scheduler.js";
import { writeClosed } from "../engine/messages.js";
import type { Task } from "../engine/task.js";
import type { Awaitable } from "../engine/types.js";

/** The writing end of somebody else's stream. */
export interface ChunkSink {
  /** May keep `bytes`. Is not called again until it has settled. Gives nothing if it is done already. */
  write(bytes: Uint8Array): Promise<unknown> | undefined;
  /** Whether the sink itself may hold output back, until `flush` is called. */
  readonly holdsOutput?: boolean;
  flush?(): void;
  /** Ends the output, and waits until all has gone. */
  end(): Promise<unknown>;
  /** Gives up on the output, so that its reader sees a failure. Takes a moment at most, and never fails. */
  abort(reason: unknown): Awaitable<void>;
  /** Leaves the sink to its owner. */
  release(): void;
}

/** The writing side of a `ChunkStream`, whose `scheduler` runs these tasks and ends their waits. */
export class ChunkOutput {
  readonly #sink: ChunkSink;
  /** The write that is under way. It stays rejected, because a sink that has failed may have taken any part of the data. */
  #sending: Promise<unknown> | undefined;
  #hasFailed = false;
  #isEnded = false;

  constructor(sink: ChunkSink) {
    this.#sink = sink;
  }

  *write(scheduler: Scheduler, bytes: Uint8Array, label: string): Task<number, null> {
    if (this.#isEnded) throw writeClosed(label);
    yield* this.#sent(scheduler);
    if (bytes.length === 0) return 0;
    this.#send(() => this.#sink.write(bytes));
    try {
      if (this.#sending) yield* this.#sent(scheduler);
    } catch (error) {
      if (this.#hasFailed) throw error;
    }
    return bytes.length;
  }

  *flush(scheduler: Scheduler): Task<void, null> {
    yield* this.#sent(scheduler);
    if (this.#sink.holdsOutput) this.#sink.flush?.();
  }

  *end(scheduler: Scheduler): Task<void, null> {
    yield* this.#sent(scheduler);
    if (this.#isEnded) return;
    this.#isEnded = true;
    this.#send(() => this.#sink.end());
    yield* this.#sent(scheduler);
  }

  /** A sink that is ours is ended, or else aborted. */
  *close(scheduler: Scheduler, ownsSink: boolean): Task<void, null> {
    try {
      yield* ownsSink ? this.end(scheduler) : this.flush(scheduler);
    } catch (error) {
      if (ownsSink) yield () => this.#sink.abort(error);
      throw error;
    } finally {
      this.#sink.release();
    }
  }

  #send(call: () => Promise<unknown> | undefined): void {
    try {
      this.#sending = call();
    } catch (error) {
      this.#sending = Promise.reject(error);
    }
    this.#sending?.catch(() => {
      this.#hasFailed = true;
    });
  }

  /** Waits for the last write, and throws its failure. */
  *#sent(scheduler: Scheduler): Task<void, null> {
    const sending = this.#sending;
    if (sending === undefined) return scheduler.throwIfStopped("write");
    yield () => scheduler.wait("write", (signal) => raceAbort(sending, signal));
    this.#sending = undefined;
  }
}
