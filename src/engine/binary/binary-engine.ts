import { decodeLatin1, indexOfBytes } from "#native";
import { asBytes, asCount, asSize, type Bytes } from "../../support/arguments.js";
import { ByteQueue } from "../../support/byte-queue.js";
import { concatBytes } from "../../support/bytes.js";
import type { Capabilities, OutputControl, ReadWindow } from "../capabilities.js";
import {
  asByteDelimiter,
  collectLines,
  GatedLines,
  LINE_FEED,
  type LineSource,
  planBinaryLines,
} from "../line-source.js";
import type { SeekableBytes } from "../lines/line-format.js";
import { seekingBinaryLines } from "../lines/range-lines.js";
import { endedEarly, followsEnd, lineTooLong } from "../messages.js";
import { StreamEngine } from "../stream-engine.js";
import type { Task } from "../task.js";
import type { Awaitable, LineOptions } from "../types.js";
import { LineCutter } from "./line-cutter.js";

/** The result is a copy, so all of a large window would make a `peek` before each line slow. */
const UNSIZED_PEEK_BYTES = 8192;

/** Runs a task of an engine for the layer above. */
export type RunTask = <T>(task: Task<T>, signal?: AbortSignal) => Awaitable<T>;

/** How far a search had come when a refill failed. It holds while the window stays as it was. */
interface BrokenSearch {
  delimiter: string;
  start: number;
  searched: number;
}

/** Reading from a window of bytes. Every call first makes sure that the window holds enough, and only then consumes. */
export abstract class BinaryEngine extends StreamEngine<Bytes> implements SeekableBytes, ReadWindow {
  readonly window: ByteQueue = new ByteQueue();
  protected readonly cutter: LineCutter = new LineCutter(this.window);
  /** See `SizeHints.hasMetEnd`. It holds for the running call only. */
  protected hasMetEnd = false;
  #brokenSearch: BrokenSearch | null = null;

  abstract override tryTell(): number | undefined;
  abstract override tell(): Task<number>;
  abstract override seek(offset: unknown, whence: unknown): Task<number>;
  abstract trySeek(offset: unknown, whence: unknown): number | undefined;
  abstract size(): Task<number>;
  abstract readAt(offset: number, byteCount: number): Task<Uint8Array | null>;

  /** Checks that the stream can be read, and turns it that way. Gives a task only if that takes I/O. */
  protected abstract beginRead(): Task<void> | [];
  /** Appends one read, of about `wanted` bytes or the usual amount, to the window. Gives the count; 0 at the end. */
  protected abstract fill(wanted: number): Task<number>;
  /** Makes `bytes`, which were just consumed or are the caller's own, the next to be read. */
  protected abstract pushBack(bytes: Uint8Array): void;

  /** What a stream with this `prototype` offers, where `run` drives this engine and `output` is that driver. */
  capabilities(prototype: object, _run: RunTask, output: OutputControl): Capabilities {
    return { prototype, stack: this.stackLink, readWindow: this, calls: this, output };
  }

  /** Call this whenever the window changes in any way but by consuming. */
  protected windowChanged(): void {
    this.cutter.forget();
    this.#brokenSearch = null;
  }

  tryRead(size: unknown): Bytes | undefined {
    const fits = Number.isInteger(size) && (size as number) > 0 && (size as number) <= this.window.length;
    return fits && this.isIdle ? this.window.take(size as number) : undefined;
  }

  *read(size: unknown): Task<Bytes> {
    const wanted = asSize(size);
    yield* this.beginRead();
    return this.window.take(yield* this.ensure(wanted));
  }

  *read1(size: unknown): Task<Bytes> {
    const wanted = asSize(size);
    yield* this.beginRead();
    if (wanted > 0 && this.window.length === 0) yield* this.fill(0);
    return this.window.take(Math.min(wanted, this.window.length));
  }

  tryReadinto(target: unknown): number | undefined {
    const fits = target instanceof Uint8Array && target.length > 0 && target.length <= this.window.length;
    return fits && this.isIdle ? this.window.takeInto(target) : undefined;
  }

  /** With `once`, reads the stream underneath at most once, and only if the window is empty. */
  *readinto(target: unknown, once: boolean): Task<number> {
    const bytes = asBytes(target, "the target");
    yield* this.beginRead();
    let filled = this.window.takeInto(bytes);
    try {
      while (filled < bytes.length && !(once && filled > 0)) {
        const count = yield* this.readPastWindow(filled === 0 ? bytes : bytes.subarray(filled));
        if (count === 0) break;
        filled += count;
      }
    } catch (error) {
      if (filled > 0) this.pushBack(bytes.subarray(0, filled));
      throw error;
    }
    return filled;
  }

  *readexactly(size: unknown): Task<Bytes> {
    const wanted = asCount(size, "size");
    yield* this.beginRead();
    if ((yield* this.ensure(wanted)) === wanted) return this.window.take(wanted);
    throw endedEarly(this.label, this.window.view().slice(), `the ${wanted} that were asked for`);
  }

  *peek(size: unknown): Task<Bytes> {
    const asked = asSize(size);
    const wanted = asked === 0 || asked === Infinity ? 1 : asked;
    yield* this.beginRead();
    // A pipe that has given something is not asked for more, because that might wait.
    if (this.window.length < wanted && (this.window.length === 0 || this.canSeek)) yield* this.fill(wanted);
    return this.window.view().slice(0, wanted === asked ? wanted : UNSIZED_PEEK_BYTES);
  }

  *unread(data: unknown): Task<void> {
    const bytes = asBytes(data, "the data");
    yield* this.beginRead();
    if (bytes.length > 0) this.pushBack(bytes);
  }

  tryReadline(size: unknown): Bytes | undefined {
    return size === undefined && this.isIdle ? this.cutLine("\n", true) : undefined;
  }

  *readline(size: unknown): Task<Bytes> {
    return this.window.take(Math.abs(yield* this.#findLine(LINE_FEED, asSize(size))));
  }

  *readuntil(delimiter: unknown): Task<Bytes> {
    const length = yield* this.#findLine(asByteDelimiter(delimiter), Infinity);
    if (length > 0) return this.window.take(length);
    throw endedEarly(this.label, this.window.view().slice(), "the delimiter");
  }

  *readlines(hint: unknown): Task<Bytes[]> {
    const source = this.lines({ keepEnds: true });
    yield* this.beginRead();
    return yield* collectLines(source, hint, (lines) => {
      if (lines.length > 0) this.pushBack(concatBytes(lines));
      return undefined;
    });
  }

  lines(options: LineOptions | undefined): LineSource<Bytes> {
    const plan = planBinaryLines(options);
    this.assertReadable();
    const delimiter = plan.delimiter ?? LINE_FEED;
    if (this.seeksFor(plan)) return seekingBinaryLines(this, plan);
    const searchable = decodeLatin1(delimiter);
    const cut = (): Bytes | undefined => this.cutLine(searchable, plan.keepEnds);
    return new GatedLines(this, cut, () => this.#nextLine(delimiter, plan.keepEnds));
  }

  /** One read into `target` while the window is empty. */
  protected *readPastWindow(target: Uint8Array): Task<number> {
    yield* this.fill(0);
    return this.window.takeInto(target);
  }

  /** Fills the window with `byteCount` bytes or up to the end, and gives how many of them are there. */
  protected *ensure(byteCount: number): Task<number> {
    const { window } = this;
    while (window.length < byteCount) if ((yield* this.fill(byteCount - window.length)) === 0 || this.hasMetEnd) break;
    return Math.min(byteCount, window.length);
  }

  protected cutLine(delimiter: string, keepEnd: boolean): Bytes | undefined {
    return this.#brokenSearch === null ? this.cutter.cut(delimiter, keepEnd, this.maxLineLength) : undefined;
  }

  *#nextLine(delimiter: Uint8Array, keepEnd: boolean): Task<Bytes | null> {
    const length = yield* this.#findLine(delimiter, Infinity);
    if (length === 0) return null;
    const dropped = length > 0 && !keepEnd ? delimiter.length : 0;
    const line = this.window.take(Math.abs(length) - dropped);
    this.window.start += dropped;
    return line;
  }

  /** The length of the next line, which is then in the window; negated if it stops short of the delimiter. */
  *#findLine(delimiter: Uint8Array, size: number): Task<number> {
    yield* this.beginRead();
    const { window, maxLineLength } = this;
    const bound = Math.min(size, maxLineLength + 1);
    const key = decodeLatin1(delimiter);
    const broken = this.#brokenSearch;
    this.#brokenSearch = null;
    let searched = broken?.delimiter === key && broken.start === window.start ? broken.searched : 0;
    for (let ended = false; ; ) {
      const reach = Math.min(window.length, bound);
      const found = indexOfBytes(window.bytes.subarray(window.start + searched, window.start + reach), delimiter);
      const length = found < 0 ? reach : searched + found + delimiter.length;
      if (length > maxLineLength) throw lineTooLong(this.label, maxLineLength);
      if (found >= 0) return length;
      if (ended || reach === bound) return 0 - length;
      searched = Math.max(0, reach - delimiter.length + 1);
      try {
        ended = (yield* this.fill(0)) === 0;
      } catch (error) {
        if (followsEnd(error) && window.length > 0) return 0 - window.length;
        this.#brokenSearch = { delimiter: key, start: window.start, searched };
        throw error;
      }
    }
  }
}
