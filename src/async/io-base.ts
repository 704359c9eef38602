/// <reference lib="esnext.disposable" preserve="true" />

import { brand } from "../brand.js";
import { capabilitiesOf, isOurs } from "../engine/capabilities.js";
import { type Chunk, chunksOf } from "../engine/chunks.js";
import { assertOpen, derivedLines, readLine, readLines, writeEach, writeItem } from "../engine/derived.js";
import { dispose } from "../engine/disposal.js";
import { labelOf, unsupported } from "../engine/messages.js";
import type { Side } from "../engine/port.js";
import { ask, bothOf, type Task } from "../engine/task.js";
import type { Input, LineOptions } from "../engine/types.js";
import { makeInspectable } from "../host/inspect.js";
import { type CallOptions, optional, type Size, signalOf, withoutSignal } from "./call-options.js";
import { awaitTask } from "./call-queue.js";
import { AsyncLineIterator, LineBatches } from "./line-iterator.js";
import { SignalPort } from "./port.js";
import { type Scheduler, schedulerFor } from "./scheduler.js";

/** The key under which one of our raw streams keeps its scheduler, so that derived calls queue with its own. */
export const SCHEDULER: unique symbol = Symbol("layerio.scheduler");

/** The options of `.lines()` and `.batches()`. */
export type AsyncLineOptions<T> = LineOptions<Input<T> | string> & CallOptions;

const derivedSchedulers = new WeakMap<object, Scheduler>();

/** Runs a task whose port is `stream` itself, in order with the other derived calls. */
export function runOn<T>(stream: AnyAsyncStream, side: Side, task: Task<T>, options?: CallOptions): Promise<T> {
  let scheduler = isOurs(capabilitiesOf(stream)) ? (stream as { [SCHEDULER]?: Scheduler })[SCHEDULER] : undefined;
  scheduler ??= derivedSchedulers.get(stream);
  if (scheduler === undefined) {
    if (stream.closed) return (async () => assertOpen(stream))() as Promise<never>;
    scheduler = schedulerFor({ label: labelOf(stream), canSeek: stream.seekable() }, !stream.seekable());
    derivedSchedulers.set(stream, scheduler);
  }
  return scheduler.run(side, task, new SignalPort(stream, scheduler), options);
}

/** Awaits `first`, then `second` whatever happened. If both fail, the second error is attached to the first. */
export function awaitBoth(first: () => unknown, second: () => unknown): Promise<void> {
  return awaitTask(bothOf(ask<unknown, null>(first), ask<unknown, null>(second)));
}

type AnyAsyncStream = Pick<AsyncIOBase, "closed" | "seekable">;

/** The base of every asynchronous stream. `T` is what it gives, and `Position` is what `tell` returns. */
export class AsyncIOBase<T extends string | Uint8Array = Uint8Array, Position = number> {
  #closed = false;

  /** Whether the stream has been closed. */
  get closed(): boolean {
    return this.#closed;
  }

  /** Flushes and closes the stream, after the earlier calls. It is closed even if this rejects or is aborted. */
  async close(options?: CallOptions): Promise<void> {
    if (this.#closed) return;
    try {
      await this.flush(options);
    } finally {
      this.#closed = true;
    }
  }

  /** Passes on all that has been written. To reach the disk, use `sync`. */
  flush(options?: CallOptions): Promise<void>;
  async flush(): Promise<void> {
    assertOpen(this);
  }

  /** Whether the stream can be read. */
  readable(): boolean {
    return false;
  }

  /** Whether the stream can be written. */
  writable(): boolean {
    return false;
  }

  /** Whether `seek`, `tell` and `truncate` can work. */
  seekable(): boolean {
    return false;
  }

  /** Whether the stream is a terminal. */
  isatty(): boolean {
    assertOpen(this);
    return false;
  }

  /** The file descriptor. Throws `UnsupportedOperation` if there is none. */
  fileno(): number {
    throw unsupported(labelOf(this), "fileno");
  }

  /** Moves to `offset`, counted from `whence` (`SEEK_SET` by default), and gives the new position. */
  seek(offset: Position, whence?: number | CallOptions, options?: CallOptions): Promise<Position>;
  async seek(): Promise<Position> {
    throw unsupported(labelOf(this), "seek");
  }

  /** The position after the earlier calls. */
  tell(options?: CallOptions): Promise<Position> {
    return this.seek(0 as Position, 1, options);
  }

  /** Cuts the stream at `size`, or at the current position, and gives the new size. The position stays. */
  truncate(size?: Position | null | CallOptions, options?: CallOptions): Promise<number>;
  async truncate(): Promise<number> {
    throw unsupported(labelOf(this), "truncate");
  }

  /** The next line with its end, or at most `size` of it. Empty at the end of the stream. */
  readline(size?: Size, options?: CallOptions): Promise<T> {
    const [limit, call] = optional(size, options);
    return runOn(this, "read", readLine(this, limit), call) as Promise<T>;
  }

  /** The remaining lines with their ends; with a `hint`, only until their total size passes it. */
  readlines(hint?: Size, options?: CallOptions): Promise<T[]> {
    const [limit, call] = optional(hint, options);
    return runOn(this, "read", readLines<T>(this, limit), call);
  }

  /** Writes each item, and adds no line ends. An abort stops it between two items. */
  writelines(lines: Iterable<Input<T>> | AsyncIterable<Input<T>>, options?: CallOptions): Promise<void> {
    return runOn(
      this,
      "write",
      writeEach(this, lines, true, (line) => writeItem(this, line)),
      options,
    );
  }

  /** Iterates lines without their ends. `break` leaves the stream open at the next line. */
  lines(options?: AsyncLineOptions<T>): AsyncIterableIterator<T> {
    const [lineOptions, call] = withoutSignal(options);
    const runner = { runRead: <R>(task: Task<R>): Promise<R> => runOn(this, "read", task, call) };
    return new AsyncLineIterator(this, derivedLines<T>(this, lineOptions), runner, call);
  }

  /** Like `lines`, but yields arrays of the lines that have arrived, so that there is one `await` for each chunk. */
  batches(options?: AsyncLineOptions<T>): AsyncIterableIterator<T[]> {
    return new LineBatches(this.lines(options));
  }

  /** Iterates what has arrived or, with a `size`, pieces of just that size but for the last. */
  chunks(size?: Size, options?: CallOptions): AsyncIterableIterator<Chunk<T>> {
    const [count, call] = optional(size, options);
    signalOf(call);
    const runner = { runRead: <R>(task: Task<R>): Promise<R> => runOn(this, "read", task, call) };
    return new AsyncLineIterator(this, chunksOf<T>(this, count), runner, call);
  }

  /** Iterates lines with their ends. `break` leaves the stream open at the next line. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.lines({ keepEnds: true });
  }

  /** Closes the stream at the end of an `await using` block. It does not throw again what the last call threw. */
  [Symbol.asyncDispose](): Promise<void> {
    return awaitTask(dispose(this));
  }
}
makeInspectable(AsyncIOBase);
brand(AsyncIOBase, "AsyncIOBase");
