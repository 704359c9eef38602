import { MAX_STRING_LENGTH } from "#native";
import { PIECE_BYTES } from "../../codecs/decoder.js";
import { UnsupportedOperation } from "../../errors.js";
import type { Bytes } from "../../support/arguments.js";
import { ByteQueue } from "../../support/byte-queue.js";
import { NO_BYTES } from "../../support/bytes.js";
import { LINE_FEED, type LinePlan, type LineRange, type LineSource } from "../line-source.js";
import { lineTooLong } from "../messages.js";
import { immediately, type Task } from "../task.js";
import { binaryLineFormat, findLineEnds, type LineFormat, type SeekableBytes } from "./line-format.js";
import { findLineStart } from "./line-start.js";
import { ReverseLines } from "./reverse-lines.js";

const BLOCK_BYTES = 262144;

/** How far past the range the end of its last line is looked for at first. */
const OVERSHOOT_BYTES = 1024;

/** The lines that begin in a range of bytes, from first to last. */
export class RangeLines<T> implements LineSource<T> {
  readonly #stream: SeekableBytes;
  readonly #prepare: () => Task<LineFormat<T>>;
  readonly #range: LineRange;
  #format: LineFormat<T> | null = null;
  /** The bytes from `#offset` on, where a line begins. They follow the lines in `#ready`. */
  readonly #pending = new ByteQueue();
  #offset = 0;
  #hasMetEnd = false;
  /** Lines that are converted already, the next one last. */
  #ready: T[] = [];
  /** The lines at the start of `#pending` that must be converted one by one, the next one last. */
  #doubtful: { byteCount: number; endLength: number }[] = [];

  constructor(stream: SeekableBytes, prepare: () => Task<LineFormat<T>>, range: LineRange) {
    this.#stream = stream;
    this.#prepare = prepare;
    this.#range = range;
  }

  take(): T | undefined {
    return this.#stream.isIdle ? this.takeInTurn() : undefined;
  }

  takeInTurn(): T | undefined {
    return this.#ready.pop();
  }

  *next(): Task<T | null> {
    this.#stream.opened();
    this.#format ??= yield* this.#begin();
    for (const format = this.#format; ; ) {
      if (this.#ready.length > 0) return this.#ready.pop() as T;
      if (this.#doubtful.length > 0) this.#convertOne(format);
      else if (this.#offset >= this.#range.end || (this.#hasMetEnd && this.#pending.length === 0)) return null;
      else if (!this.#split(format)) yield* this.#readBlock(format);
    }
  }

  *#begin(): Task<LineFormat<T>> {
    const format = yield* this.#prepare();
    this.#stream.stackLink?.remote?.expect(this.#range.start, this.#range.end);
    this.#offset = yield* findLineStart(this.#stream, format, this.#range.start, this.#range.end);
    return format;
  }

  *#readBlock({ longestLine, longestEnd }: LineFormat<T>): Task<void> {
    const { length } = this.#pending;
    const room = Math.min(longestLine + longestEnd + BLOCK_BYTES, MAX_STRING_LENGTH) - length;
    if (room <= 0) throw lineTooLong(this.#stream.label, this.#stream.maxLineLength);
    const offset = this.#offset + length;
    const wanted = Math.min(BLOCK_BYTES, Math.max(0, this.#range.end - offset) + OVERSHOOT_BYTES);
    // Growing with the line keeps the repeated search of a long one linear.
    const byteCount = Math.min(Math.max(wanted, length >>> 1), room);
    const block = (yield* this.#stream.readAt(offset, byteCount)) ?? NO_BYTES;
    this.#pending.append(block);
    this.#hasMetEnd = block.length < byteCount;
  }

  /** Cuts the next lines from what has been read, and tells whether there were any. */
  #split(format: LineFormat<T>, span: number = PIECE_BYTES): boolean {
    const bytes = this.#pending.view().subarray(0, span);
    const isAll = span >= this.#pending.length;
    const isWhole = isAll && this.#hasMetEnd;
    const { ends } = findLineEnds(format, bytes, this.#offset, { beginsLine: true, isWhole });
    if (isWhole && ends.at(-1)?.index !== bytes.length) ends.push({ index: bytes.length, length: 0 });
    if (ends.length === 0) return !isAll && this.#split(format, span * 4);
    const rangeBytes = this.#range.end - this.#offset;
    if (rangeBytes < bytes.length) ends.length = ends.findIndex(({ index }) => index >= rangeBytes) + 1 || ends.length;
    const byteCount = ends[ends.length - 1].index;
    const lines = byteCount <= PIECE_BYTES ? format.tryConvertAll(bytes.subarray(0, byteCount), ends) : undefined;
    if (lines) {
      this.#ready = lines.reverse();
      this.#consume(byteCount);
    } else {
      const sizes = ends.map(({ index, length }, at) => ({
        byteCount: index - (ends[at - 1]?.index ?? 0),
        endLength: length,
      }));
      this.#doubtful = sizes.reverse();
    }
    return true;
  }

  #convertOne(format: LineFormat<T>): void {
    const { byteCount, endLength } = this.#doubtful[this.#doubtful.length - 1];
    const bytes = this.#pending.view().subarray(0, byteCount);
    const line =
      format.tryConvert(bytes, endLength) ??
      format.convert(bytes, endLength, this.#offset, this.#offset + this.#pending.length);
    if (line !== null) this.#ready.push(line);
    this.#doubtful.pop();
    this.#consume(byteCount);
  }

  #consume(byteCount: number): void {
    this.#pending.start += byteCount;
    this.#offset += byteCount;
  }
}

/** The lines for a plan that needs seeking: those of a range, or all in reverse, or both. */
export function seekingLines<T>(
  stream: SeekableBytes,
  { reverse, range }: LinePlan<unknown>,
  prepare: () => Task<LineFormat<T>>,
): LineSource<T> {
  if (range === null) return new ReverseLines(stream, prepare, null);
  return new (reverse ? ReverseLines : RangeLines)<T>(
    stream,
    function* () {
      // Where the content decides the compression, that is known only after a read.
      if (stream.stackLink?.isCompressed) yield* stream.readAt(0, 1);
      if (!stream.stackLink?.isCompressed) return yield* prepare();
      throw new UnsupportedOperation(`cannot read a range of ${stream.label}: it is compressed. Decompress it first`);
    },
    range,
  );
}

export function seekingBinaryLines(stream: SeekableBytes, plan: LinePlan<Uint8Array>): LineSource<Bytes> {
  const format = binaryLineFormat(stream, plan.delimiter ?? LINE_FEED, plan.keepEnds);
  return seekingLines(stream, plan, () => immediately(() => format));
}
