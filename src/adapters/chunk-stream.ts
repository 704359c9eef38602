import { onAbort } from "../async/abort.js";
import type { CallOptions } from "../async/call-options.js";
import { SCHEDULER } from "../async/io-base.js";
import { AsyncRawIOBase } from "../async/raw-io-base.js";
import { ready } from "../async/ready.js";
import { type Scheduler, schedulerFor } from "../async/scheduler.js";
import { type Arrivals, CAPABILITIES, type Capabilities } from "../engine/capabilities.js";
import { closedError, notReadable, notWritable } from "../engine/messages.js";
import { ask, bothOf, type Task } from "../engine/task.js";
import type { Awaitable } from "../engine/types.js";
import { asBytes, type BytesLike } from "../support/arguments.js";
import { snapshot } from "../support/bytes.js";
import { ChunkCursor } from "./chunk-cursor.js";
import type { ChunkOutput } from "./chunk-output.js";

/** The reading end of somebody else's stream. */
export interface ChunkSource {
  /** Is not called again until it has settled. */
  next(): Awaitable<IteratorResult<unknown>>;
  /**
   * Stops the source for good. Must not wait for a pending `next`, which `isWaiting` tells of, nor past `signal`.
   * `hasEnded` says that `next` has given the end.
   */
  cancel(isWaiting: boolean, signal: AbortSignal, hasEnded: boolean): unknown;
  /** Leaves the source to its owner, with `unconsumed` put back if it can take it. */
  release(unconsumed: Uint8Array): void;
}

/** What a {@link ChunkStream} adapts. */
export interface Ends {
  label: string;
  source: ChunkSource | null;
  sink: ChunkOutput | null;
}

/** A raw stream over a source of chunks, a sink for them, or both. It asks for a chunk only when it has none left. */
export class ChunkStream extends AsyncRawIOBase {
  /** @internal */
  declare [SCHEDULER]: Scheduler;
  /** @internal */
  declare [CAPABILITIES]: Capabilities;
  readonly #ends: Ends;
  readonly #ownsEnds: boolean;
  readonly #cursor = new ChunkCursor();
  /** Whether a `next` is under way. It outlives an abort, and its chunk goes to the next read. */
  #isFetching = false;
  /** Who waits for that chunk. The layer above does so outside the queue of calls. */
  readonly #waiters = new Set<() => void>();
  #closed = false;
  readonly #openFlag = { allOpen: true };

  /** @internal */
  constructor(ends: Ends, ownsEnds: boolean) {
    super();
    this.#ends = ends;
    this.#ownsEnds = ownsEnds;
    this[SCHEDULER] = schedulerFor({ label: ends.label, canSeek: false }, ends.source !== null && ends.sink !== null);
    const arrivals: Arrivals = {
      readyBytes: () => (this.#cursor.isReady ? this.#cursor.rest.length : null),
      wait: (signal) => this.#arrival(signal),
    };
    const stack = { label: ends.label, openFlag: this.#openFlag, sharesSource: !ownsEnds };
    this[CAPABILITIES] = { prototype: ChunkStream.prototype, stack, arrivals, calls: this[SCHEDULER].calls };
  }

  override get closed(): boolean {
    return this.#closed;
  }

  override readable(): boolean {
    return this.#opened().source !== null;
  }

  override writable(): boolean {
    return this.#opened().sink !== null;
  }

  override readinto(target: BytesLike, options?: CallOptions): Promise<number> {
    return this[SCHEDULER].run("read", this.#read(target), null, options);
  }

  /** Makes `data` the next bytes to be read. */
  unread(data: BytesLike): Promise<void> {
    const bytes = snapshot(data);
    return this[SCHEDULER].run(
      "read",
      ask<void, null>(() => this.#cursor.unread(bytes)),
      null,
    );
  }

  /** Takes all of `data`, and waits until the sink has dealt with it. After an abort in that wait, it still resolves. */
  override write(data: BytesLike, options?: CallOptions): Promise<number> {
    return this[SCHEDULER].run("write", this.#write(snapshot(data)), null, options);
  }

  override flush(options?: CallOptions): Promise<void> {
    return this[SCHEDULER].run("write", this.#flush(), null, options);
  }

  /** Ends the writing direction, so that the other side sees the end of its input. Reading goes on. */
  closeWrite(options?: CallOptions): Promise<void> {
    return this[SCHEDULER].run("write", this.#closeWrite(), null, options);
  }

  override close(options?: CallOptions): Promise<void> {
    return this[SCHEDULER].close(this.#close(), null, options);
  }

  #opened(): Ends {
    if (this.#closed) throw closedError(this.#ends.label);
    return this.#ends;
  }

  #sink(): ChunkOutput {
    const { sink, label } = this.#opened();
    if (sink === null) throw notWritable(label);
    return sink;
  }

  #source(): ChunkSource {
    const { source, label } = this.#opened();
    if (source === null) throw notReadable(label);
    return source;
  }

  *#read(target: unknown): Task<number, null> {
    const bytes = asBytes(target, "the target");
    this.#source();
    while (bytes.length > 0 && !this.#cursor.isReady) {
      yield () => this[SCHEDULER].wait("read", (signal) => this.#arrival(signal));
    }
    return this.#cursor.takeInto(bytes);
  }

  /** Waits until the cursor is ready, or the stream is closed. */
  #arrival(signal: AbortSignal | undefined): Promise<void> {
    const source = this.#source();
    if (!this.#isFetching) this.#fetch(source);
    if (this.#cursor.isReady) return ready(undefined);
    return new Promise((resolve, reject) => {
      const wake = (): void => {
        stopListening();
        resolve();
      };
      this.#waiters.add(wake);
      const stopListening = onAbort(signal, () => {
        this.#waiters.delete(wake);
        reject(signal?.reason);
      });
    });
  }

  /** Asks for chunks until the cursor is ready. `step` is the answer to a `next` that had to wait. */
  #fetch(source: ChunkSource, step?: IteratorResult<unknown>): void {
    const cursor = this.#cursor;
    this.#isFetching = true;
    try {
      if (step) cursor.accept(step);
      while (!cursor.isReady && !this.#closed) {
        const next = source.next();
        if ("then" in next) {
          next.then(
            (late) => this.#fetch(source, late),
            (error: unknown) => {
              cursor.fail(error);
              this.#fetch(source);
            },
          );
          return;
        }
        cursor.accept(next);
      }
    } catch (error) {
      cursor.fail(error);
    }
    this.#isFetching = false;
    this.#wakeWaiters();
  }

  #wakeWaiters(): void {
    for (const wake of this.#waiters) {
      this.#waiters.delete(wake);
      wake();
    }
  }

  *#write(data: unknown): Task<number, null> {
    const bytes = asBytes(data, "the data");
    return yield* this.#sink().write(this[SCHEDULER], bytes, this.#ends.label);
  }

  *#flush(): Task<void, null> {
    yield* this.#opened().sink?.flush(this[SCHEDULER]) ?? [];
  }

  *#closeWrite(): Task<void, null> {
    yield* this.#sink().end(this[SCHEDULER]);
  }

  *#close(): Task<void, null> {
    if (this.#closed) return;
    const { sink } = this.#ends;
    yield* sink ? bothOf(sink.close(this[SCHEDULER], this.#ownsEnds), this.#closeSource()) : this.#closeSource();
  }

  *#closeSource(): Task<void, null> {
    const { source } = this.#ends;
    this.#closed = true;
    this.#openFlag.allOpen = false;
    this.#wakeWaiters();
    if (source === null) return;
    if (!this.#ownsEnds) return source.release(this.#cursor.rest);
    const cancel = (signal: AbortSignal): unknown => source.cancel(this.#isFetching, signal, this.#cursor.hasEnded);
    yield () => this[SCHEDULER].wait("write", cancel, true);
  }
}
