/// <reference lib="esnext.disposable" preserve="true" />

import { brand } from "../brand.js";
import { type Chunk, chunksOf } from "../engine/chunks.js";
import { assertOpen, derivedLines, readLine, readLines, writeEach, writeItem } from "../engine/derived.js";
import { DirectPort } from "../engine/direct-port.js";
import { dispose } from "../engine/disposal.js";
import { labelOf, unsupported } from "../engine/messages.js";
import { drive, type Task } from "../engine/task.js";
import type { Input, LineOptions, Lines } from "../engine/types.js";
import { makeInspectable } from "../host/inspect.js";
import { iterateLines } from "./line-iterator.js";

/** Runs a task whose port is `stream` itself. */
export function runOn<T>(stream: object, task: Task<T>): T {
  return drive(task, new DirectPort(stream));
}

/** The base of every synchronous stream. `T` is what it gives, and `Position` is what `tell` returns. */
export class IOBase<T extends string | Uint8Array = Uint8Array, Position = number> {
  #closed = false;

  /** Whether the stream has been closed. */
  get closed(): boolean {
    return this.#closed;
  }

  /** Flushes and closes the stream. It is closed even if this throws, and a second call does nothing. */
  close(): void {
    if (this.#closed) return;
    try {
      this.flush();
    } finally {
      this.#closed = true;
    }
  }

  /** Passes on all that has been written. To reach the disk, use `sync`. */
  flush(): void {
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

  /** Moves to `offset`, counted from `whence` (`SEEK_SET` by default), and returns the new position. */
  seek(offset: Position, whence?: number): Position;
  seek(): Position {
    throw unsupported(labelOf(this), "seek");
  }

  /** The current position. */
  tell(): Position {
    return this.seek(0 as Position, 1);
  }

  /** Cuts the stream at `size`, or at the current position, and returns the new size. The position stays. */
  truncate(size?: Position | null): number;
  truncate(): number {
    throw unsupported(labelOf(this), "truncate");
  }

  /** The next line with its end, or at most `size` of it. Empty at the end of the stream. */
  readline(size?: number | null): T {
    return runOn(this, readLine(this, size)) as T;
  }

  /** The remaining lines with their ends; with a `hint`, only until their total size passes it. */
  readlines(hint?: number | null): T[] {
    return runOn(this, readLines<T>(this, hint));
  }

  /** Writes each item, and adds no line ends. */
  writelines(lines: Iterable<Input<T>>): void {
    runOn(
      this,
      writeEach(this, lines, false, (line) => writeItem(this, line)),
    );
  }

  /** Iterates lines without their ends. `break` leaves the stream open at the next line. */
  lines(options?: LineOptions<Input<T> | string>): Lines<T> {
    return iterateLines(this, derivedLines<T>(this, options), { run: (task) => runOn(this, task) });
  }

  /** Iterates what has arrived or, with a `size`, pieces of just that size but for the last. */
  chunks(size?: number | null): Lines<Chunk<T>> {
    return iterateLines(this, chunksOf<T>(this, size), { run: (task) => runOn(this, task) });
  }

  /** Iterates lines with their ends. `break` leaves the stream open at the next line. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.lines({ keepEnds: true });
  }

  /** Closes the stream at the end of a `using` block. It does not throw again what the last call threw. */
  [Symbol.dispose](): void {
    drive(dispose(this), null);
  }
}
makeInspectable(IOBase);
brand(IOBase, "IOBase");
