import { decodeLatin1, MAX_STRING_LENGTH } from "#native";
import { OSError, UnsupportedOperation } from "../errors.js";
import { ByteQueue } from "../support/byte-queue.js";
import type { LineSource } from "./line-source.js";
import { lineTooLong } from "./messages.js";
import { immediately, type Task } from "./task.js";

/** Random access to a stream that leaves its position alone. */
export interface ByteRange {
  readonly label: string;
  readonly maxLineLength: number;
  /** Whether the stream is open and no other call is under way. */
  readonly isIdle: boolean;
  /** Throws if the stream is closed. */
  opened(): unknown;
  size(): Task<number>;
  readAt(offset: number, byteCount: number): Task<Uint8Array | null>;
}

/** How a stream's bytes fall into lines. */
export interface LineFormat<T> {
  /** Where the first line begins. */
  floor: number;
  /** A line end counts only at a multiple of this from `floor`. */
  unitSize: number;
  /** A regular expression for a line end, over a string with one character for each byte. */
  pattern: string;
  /** No line end has more bytes than this. */
  longestEnd: number;
  /** A line with more bytes than this is certainly too long. */
  longestLine: number;
  /** The line for `bytes`, whose last `endLength` are its end; `null` if they stand for nothing. May throw. */
  convert(bytes: Uint8Array, endLength: number, offset: number, streamSize: number): T | null;
  /** Like `convert`, but gives `undefined` rather than throw or call the user's code. */
  tryConvert(bytes: Uint8Array, endLength: number): T | undefined;
}

const FIRST_BLOCK_BYTES = 8192;
const LAST_BLOCK_BYTES = 262144;
const MOST_UNSIZED_BYTES = 1 << 26;

/** A regular expression that matches just `bytes`, as in {@link LineFormat.pattern}. */
export function bytePattern(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("");
}

/**
 * Lines from last to first. It reads blocks backwards until it meets a line end that reading forwards would meet
 * too, and splits forwards from there, so both directions agree even on a delimiter that can overlap itself.
 */
export class ReverseLines<T> implements LineSource<T> {
  readonly #range: ByteRange;
  readonly #prepare: () => Task<LineFormat<T>>;
  #format: LineFormat<T> | null = null;
  /** The bytes from `#offset` to the end of the next line to give. */
  readonly #pending = new ByteQueue();
  #offset = 0;
  #size = 0;
  #blockBytes = FIRST_BLOCK_BYTES;
  /** The lines at the end of `#pending` that are split already. */
  readonly #lines: { start: number; endLength: number }[] = [];

  constructor(range: ByteRange, prepare: () => Task<LineFormat<T>>) {
    this.#range = range;
    this.#prepare = prepare;
  }

  take(): T | undefined {
    return this.#range.isIdle ? this.takeInTurn() : undefined;
  }

  takeInTurn(): T | undefined {
    const last = this.#lines.at(-1);
    if (last === undefined) return undefined;
    const line = this.#format?.tryConvert(this.#pending.view().subarray(last.start), last.endLength);
    if (line !== undefined) this.#dropLast(last.start);
    return line;
  }

  *next(): Task<T | null> {
    this.#range.opened();
    if (this.#format === null) {
      const prepared = yield* this.#prepare();
      this.#offset = this.#size = Math.max(prepared.floor, yield* this.#range.size());
      if (this.#offset === prepared.floor) yield* this.#readUnsized(prepared);
      this.#format = prepared;
    }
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

  #dropLast(start: number): void {
    this.#lines.pop();
    this.#pending.truncate(start);
  }

  /** A file in /proc has content although its size is 0. */
  *#readUnsized(format: LineFormat<T>): Task<void> {
    const pending = this.#pending;
    for (pending.clear(); pending.length <= MOST_UNSIZED_BYTES; ) {
      const block = yield* this.#range.readAt(this.#offset + pending.length, LAST_BLOCK_BYTES);
      this.#size = this.#offset + pending.length;
      if (!block?.length) return this.#split(format);
      pending.append(block);
    }
    throw new UnsupportedOperation(`cannot read ${this.#range.label} backwards: it has no end to begin at`);
  }

  *#readBlock({ floor, longestLine, longestEnd }: LineFormat<T>): Task<void> {
    const { label, maxLineLength } = this.#range;
    const { length } = this.#pending;
    const room = Math.min(longestLine + 2 * longestEnd + LAST_BLOCK_BYTES, MAX_STRING_LENGTH) - length;
    if (room <= 0) throw lineTooLong(label, maxLineLength);
    // Doubling keeps the repeated search of a long line linear.
    const byteCount = Math.min(Math.max(this.#blockBytes, length), room, this.#offset - floor);
    const block = yield* this.#range.readAt(this.#offset - byteCount, byteCount);
    // A file in /sys claims more than it holds, so the end itself may come early.
    const isWhole = block?.length === byteCount || this.#offset === this.#size;
    if (block === null || !isWhole) throw new OSError(`${label} shrank while it was read backwards`);
    this.#pending.prepend(block);
    this.#offset -= byteCount;
    this.#size -= byteCount - block.length;
    this.#blockBytes = Math.min(this.#blockBytes * 2, LAST_BLOCK_BYTES);
  }

  #split({ floor, unitSize, pattern, longestEnd }: LineFormat<T>): void {
    const text = decodeLatin1(this.#pending.view());
    const ends = new RegExp(pattern, "g");
    let start = this.#offset === floor ? 0 : -1;
    // Until `start` is known: how far a line end that begins earlier, seen or not, might reach.
    let doubtfulUntil = longestEnd - 1;
    for (let match = ends.exec(text); match !== null; match = ends.exec(text)) {
      const end = ends.lastIndex;
      const isAligned = (this.#offset + match.index - floor) % unitSize === 0;
      if (isAligned && (start >= 0 || match.index >= doubtfulUntil)) {
        if (start >= 0) this.#lines.push({ start, endLength: end - match.index });
        start = end;
      } else {
        if (isAligned) doubtfulUntil = Math.max(doubtfulUntil, end);
        ends.lastIndex = match.index + 1;
      }
    }
    if (start >= 0 && start < text.length) this.#lines.push({ start, endLength: 0 });
  }
}

export function reverseBinaryLines(range: ByteRange, delimiter: Uint8Array, keepEnds: boolean): LineSource<Uint8Array> {
  const { maxLineLength } = range;
  const tryConvert = (bytes: Uint8Array, endLength: number): Uint8Array | undefined =>
    bytes.length > maxLineLength ? undefined : bytes.slice(0, bytes.length - (keepEnds ? 0 : endLength));
  const format: LineFormat<Uint8Array> = {
    floor: 0,
    unitSize: 1,
    pattern: bytePattern(delimiter),
    longestEnd: delimiter.length,
    longestLine: maxLineLength,
    tryConvert,
    convert(bytes, endLength) {
      const line = tryConvert(bytes, endLength);
      if (line === undefined) throw lineTooLong(range.label, maxLineLength);
      return line;
    },
  };
  return new ReverseLines(range, () => immediately(() => format));
}
