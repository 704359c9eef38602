import { raceAbort } from "../async/abort.js";
import type { CallOptions } from "../async/call-options.js";
import { SCHEDULER } from "../async/io-base.js";
import { AsyncRawIOBase } from "../async/raw-io-base.js";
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
  /** Stops the source for good. Must not wait for a pending `next`, which `isWaiting` tells of, nor past `signal`. */
  cancel(isWaiting: boolean, signal: AbortSignal): unknown;
  /** Leaves the source to its owner, with `unconsumed` put back if it can take it. */
  release(unconsumed: Uint8Array): void;
}

/** The writing end of somebody else's stream. */
export interface ChunkSink {
  /** May keep `bytes`. Is not called again until it has settled. */
  write(bytes: Uint8Array): Promise<unknown>;
  /** Pushes on what the sink itself holds back. */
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
  /** The `next` that is under way. It outlives an abort, and its chunk goes to the next read. */
  #fetching: Promise<void> | null = null;
  /** The last write. It stays rejected, because a sink that has failed once may have taken any part of the data. */
  #sending: Promise<unknown> = Promise.resolve();
  #hasSinkFailed = false;
  #isWriteClosed = false;
  #closed = false;
  readonly #openFlag = { allOpen: true };

  /** @internal */
  constructor(ends: Ends, ownsEnds: boolean) {
    super();
    this.#ends = ends;
    this.#ownsEnds = ownsEnds;
    this[SCHEDULER] = schedulerFor({ label: ends.label, canSeek: false }, true);
    const arrivals: Arrivals = {
      readyBytes: () => (this.#cursor.isReady ? this.#cursor.rest.length : null),
      wait: (signal) => this[SCHEDULER].run("read", this.#awaitChunk(), null, { signal }),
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

  #sink(): ChunkSink {
    const { sink, label } = this.#opened();
    if (sink === null) throw notWritable(label);
    return sink;
  }

  *#waitFor(side: "read" | "write", work: Promise<unknown>): Task<void, null> {
    yield () => this[SCHEDULER].wait(side, (signal) => raceAbort(work, signal));
  }

  #source(): ChunkSource {
    const { source, label } = this.#opened();
    if (source === null) throw notReadable(label);
    return source;
  }

  *#read(target: unknown): Task<number, null> {
    const bytes = asBytes(target, "the target");
    this.#source();
    if (bytes.length > 0) yield* this.#awaitChunk();
    return this.#cursor.takeInto(bytes);
  }

  *#awaitChunk(): Task<void, null> {
    while (!this.#cursor.isReady) {
      this.#fetching ??= this.#fetch(this.#source());
      yield* this.#waitFor("read", this.#fetching);
    }
  }

  async #fetch(source: ChunkSource): Promise<void> {
    try {
      // The extra `async` makes even a throw arrive later, after `#fetching` has been set.
      this.#cursor.accept(await (async () => source.next())());
    } catch (error) {
      this.#cursor.fail(error);
    }
    this.#fetching = null;
  }

  *#write(data: unknown): Task<number, null> {
    const bytes = asBytes(data, "the data");
    const sink = this.#sink();
    if (this.#isWriteClosed) throw writeClosed(this.#ends.label);
    yield* this.#waitFor("write", this.#sending);
    if (bytes.length === 0) return 0;
    this.#send(() => sink.write(bytes));
    try {
      yield* this.#waitFor("write", this.#sending);
    } catch (error) {
      if (this.#hasSinkFailed) throw error;
    }
    return bytes.length;
  }

  #send(call: () => Promise<unknown>): void {
    this.#sending = (async () => call())();
    this.#sending.catch(() => {
      this.#hasSinkFailed = true;
    });
  }

  *#flush(): Task<void, null> {
    const { sink } = this.#opened();
    if (sink === null) return;
    yield* this.#waitFor("write", this.#sending);
    sink.flush?.();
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
    if (source === null) return;
    if (!this.#ownsEnds) return source.release(this.#cursor.rest);
    yield () => this[SCHEDULER].wait("write", (signal) => source.cancel(this.#fetching !== null, signal), true);
  }
}
