import { onAbort, raceAbort } from "../async/abort.js";
import type { CallOptions } from "../async/call-options.js";
import { SCHEDULER } from "../async/io-base.js";
import { AsyncRawIOBase } from "../async/raw-io-base.js";
import { ready } from "../async/ready.js";
import { type Scheduler, schedulerFor } from "../async/scheduler.js";
import { type Arrivals, CAPABILITIES, type Capabilities } from "../engine/capabilities.js";
import { closedError, notReadable, notWritable, writeClosed } from "../engine/messages.js";
import { ask, bothOf, type Task } from "../engine/task.js";
import type { Awaitable } from "../engine/types.js";
import { asBytes, type BytesLike } from "../support/arguments.js";
import { snapshot } from "../support/bytes.js";
import { ChunkCursor } from "./chunk-cursor.js";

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

/** What a {@link ChunkStream} adapts. */
export interface Ends {
  label: string;
  source: ChunkSource | null;
  sink: ChunkSink | null;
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
  /** The write that is under way. It stays rejected, because a sink that has failed may have taken any part of the data. */
  #sending: Promise<unknown> | undefined;
  #hasSinkFailed = false;
  #isWriteClosed = false;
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
    const isEasy = target instanceof Uint8Array && this.#cursor.rest.length > 0 && !this.#closed;
    if (isEasy && this[SCHEDULER].isFree("read", options)) return ready(this.#cursor.takeInto(target));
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
    const isEasy = this.#sending === undefined && !this.#closed && this.#ends.sink?.holdsOutput !== true;
    if (isEasy && this[SCHEDULER].isFree("write", options)) return ready(undefined);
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

  #sink(): ChunkSink {
    const { sink, label } = this.#opened();
    if (sink === null) throw notWritable(label);
    return sink;
  }

  /** Waits for the last write, and throws its failure. */
  *#sent(): Task<void, null> {
    const sending = this.#sending;
    if (sending === undefined) return this[SCHEDULER].throwIfStopped("write");
    yield () => this[SCHEDULER].wait("write", (signal) => raceAbort(sending, signal));
    this.#sending = undefined;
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
            (error: unknown) => this.#failInput(error),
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

  #failInput(error: unknown): void {
    this.#cursor.fail(error);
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
    const sink = this.#sink();
    if (this.#isWriteClosed) throw writeClosed(this.#ends.label);
    if (this.#sending) yield* this.#sent();
    if (bytes.length === 0) return 0;
    this[SCHEDULER].throwIfStopped("write");
    this.#send(() => sink.write(bytes));
    if (!this.#sending) return bytes.length;
    try {
      yield* this.#sent();
    } catch (error) {
      if (this.#hasSinkFailed) throw error;
    }
    return bytes.length;
  }

  #send(call: () => Promise<unknown> | undefined): void {
    try {
      this.#sending = call();
    } catch (error) {
      this.#sending = Promise.reject(error);
    }
    this.#sending?.catch(() => {
      this.#hasSinkFailed = true;
    });
  }

  *#flush(): Task<void, null> {
    const { sink } = this.#opened();
    if (sink === null) return;
    yield* this.#sent();
    if (sink.holdsOutput) sink.flush?.();
  }

  *#closeWrite(): Task<void, null> {
    const sink = this.#sink();
    yield* this.#flush();
    if (this.#isWriteClosed) return;
    this.#isWriteClosed = true;
    this.#send(() => sink.end());
    yield* this.#flush();
  }

  *#close(): Task<void, null> {
    if (!this.#closed) yield* bothOf(this.#closeSink(), this.#closeSource());
  }

  *#closeSink(): Task<void, null> {
    const { sink } = this.#ends;
    if (sink === null) return;
    try {
      yield* this.#ownsEnds ? this.#closeWrite() : this.#flush();
    } catch (error) {
      if (this.#ownsEnds) yield () => sink.abort(error);
      throw error;
    } finally {
      sink.release();
    }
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
