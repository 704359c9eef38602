import { MAX_STRING_LENGTH } from "#native";
import { OSError, UnsupportedOperation } from "../../errors.js";
import { ByteQueue } from "../../support/byte-queue.js";
import type { LineRange, LineSource } from "../line-source.js";
import { lineTooLong } from "../messages.js";
import type { Task } from "../task.js";
import { findLineEnds, type LineFormat, type SeekableBytes } from "./line-format.js";
import { findLineStart } from "./line-start.js";

const FIRST_BLOCK_BYTES = 8192;
const LAST_BLOCK_BYTES = 262144;
const MOST_UNSIZED_BYTES = 1 << 26;

/**
 * Lines from last to first. It reads blocks backwards until it meets a line end that reading forwards would meet
 * too, and splits forwards from there, so both directions agree even on a delimiter that can overlap itself.
 */
export class ReverseLines<T> implements LineSource<T> {
  readonly #stream: SeekableBytes;
  readonly #prepare: () => Task<LineFormat<T>>;
  readonly #range: LineRange | null;
  #format: LineFormat<T> | null = null;
  /** The bytes from `#offset` to the end of the next line to give. */
  readonly #pending = new ByteQueue();
  #offset = 0;
  #size = 0;
  #blockBytes = FIRST_BLOCK_BYTES;
  /** The lines at the end of `#pending` that are split already. */
  readonly #lines: { start: number; endLength: number }[] = [];

  constructor(stream: SeekableBytes, prepare: () => Task<LineFormat<T>>, range: LineRange | null) {
    this.#stream = stream;
    this.#range = range;
    this.#prepare = prepare;
  }

  take(): T | undefined {
    return this.#stream.isIdle ? this.takeInTurn() : undefined;
  }

  takeInTurn(): T | undefined {
    const last = this.#lines.at(-1);
    if (last === undefined) return undefined;
    const line = this.#format?.tryConvert(this.#pending.view().subarray(last.start), last.endLength);
    if (line !== undefined) this.#dropLast(last.start);
    return line;
  }

  *next(): Task<T | null> {
    this.#stream.opened();
    this.#format ??= yield* this.#begin();
    const format = this.#format;
    for (;;) {
      const last = this.#lines.at(-1);
      if (last !== undefined) {
        const line = format.convert(
          this.#pending.view().subarray(last.start),
          last.endLength,
          this.#offset + last.start,
          this.#size,
        );
        this.#dropLast(last.start);
        if (line !== null) return line;
      } else if (this.#offset > format.floor) {
        yield* this.#readBlock(format);
        this.#split(format);
      } else {
        return null;
      }
    }
  }

  /** Finds the place to begin at. The format's floor is where to stop. */
  *#begin(): Task<LineFormat<T>> {
    const format = yield* this.#prepare();
    this.#offset = this.#size = Math.max(format.floor, yield* this.#stream.size());
    if (this.#range === null) {
      if (this.#offset === format.floor) yield* this.#readUnsized(format);
      return format;
    }
    const { start, end } = this.#range;
    const floor = Math.min(yield* findLineStart(this.#stream, format, start, end), this.#size);
    const last = floor >= end ? floor : yield* findLineStart(this.#stream, format, end, this.#size);
    this.#offset = Math.min(last, this.#size);
    return { ...format, floor };
  }

  #dropLast(start: number): void {
    this.#lines.pop();
    this.#pending.truncate(start);
  }

  /** A file in /proc has content although its size is 0. */
  *#readUnsized(format: LineFormat<T>): Task<void> {
    const pending = this.#pending;
    for (pending.clear(); pending.length <= MOST_UNSIZED_BYTES; ) {
      const block = yield* this.#stream.readAt(this.#offset + pending.length, LAST_BLOCK_BYTES);
      this.#size = this.#offset + pending.length;
      if (!block?.length) return this.#split(format);
      pending.append(block);
    }
    throw new UnsupportedOperation(`cannot read ${this.#stream.label} backwards: it has no end to begin at`);
  }

  *#readBlock({ floor, longestLine, longestEnd }: LineFormat<T>): Task<void> {
    const { label, maxLineLength } = this.#stream;
    const { length } = this.#pending;
    const room = Math.min(longestLine + 2 * longestEnd + LAST_BLOCK_BYTES, MAX_STRING_LENGTH) - length;
    if (room <= 0) throw lineTooLong(label, maxLineLength);
    // Doubling keeps the repeated search of a long line linear.
    const byteCount = Math.min(Math.max(this.#blockBytes, length), room, this.#offset - floor);
    const block = yield* this.#stream.readAt(this.#offset - byteCount, byteCount);
    // A file in /sys claims more than it holds, so the end itself may come early.
    const isWhole = block?.length === byteCount || this.#offset === this.#size;
    if (block === null || !isWhole) throw new OSError(`${label} shrank while it was read backwards`);
    this.#pending.prepend(block);
    this.#offset -= byteCount;
    this.#size -= byteCount - block.length;
    this.#blockBytes = Math.min(this.#blockBytes * 2, LAST_BLOCK_BYTES);
  }

  #split(format: LineFormat<T>): void {
    const bytes = this.#pending.view();
    const beginsLine = this.#offset === format.floor;
    let start = beginsLine ? 0 : -1;
    for (const { index, length } of findLineEnds(format, bytes, this.#offset, { beginsLine, isWhole: true }).ends) {
      if (start >= 0) this.#lines.push({ start, endLength: length });
      start = index;
    }
    if (start >= 0 && start < bytes.length) this.#lines.push({ start, endLength: 0 });
  }
}
