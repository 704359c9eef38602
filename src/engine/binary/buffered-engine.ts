import { HEAD_BYTES } from "../../codecs/wide-text.js";
import { isExiting } from "../../host/cleanup.js";
import { asBytes, asCount, asInteger, asOptions, asSize, type Bytes } from "../../support/arguments.js";
import type { ByteQueue } from "../../support/byte-queue.js";
import { allocate, matchesAt } from "../../support/bytes.js";
import { type Capabilities, isOurs, type OutputControl } from "../capabilities.js";
import { asWhence, notReadable, notSeekable, notWritable, writeClosed } from "../messages.js";
import { IDLE_BYTES, ReadSizer } from "../read-sizer.js";
import { asByteStream, canRead, canWrite } from "../stream-kind.js";
import type { Task } from "../task.js";
import { checkedOffset, keepingPosition, receive, seekInner, tellInner } from "../transfer.js";
import { type AsyncByteStream, type BufferOptions, DEFAULT_BUFFER_SIZE } from "../types.js";
import { BinaryEngine, type RunTask } from "./binary-engine.js";
import { ByteWriter } from "./byte-writer.js";

const BUFFER_OPTIONS: readonly string[] = ["bufferSize", "closeInner", "maxLineLength"];

/** The key of an option that only the library sets: write at the end, even if the raw stream would not by itself. */
export const APPENDS: unique symbol = Symbol("layerio.appends");

/** The key of an option that only the library sets: a {@link ReadObserver}. */
export const ON_READ: unique symbol = Symbol("layerio.onRead");

/**
 * Is told of each read of the raw stream, once its bytes are safe: their count, and the position after them if known.
 * A read that is `aside` leaves the stream where it was.
 */
export type ReadObserver = (byteCount: number, position: number | null, aside?: boolean) => void;

type Direction = "read" | "write" | "both";

/** A target of this size gains nothing from going through the window. */
const DIRECT_READ_BYTES = 8192;
/** A read never asks for more than this beyond what is known to exist, whatever size the caller names. */
const LARGEST_BLIND_READ = 1 << 20;

/**
 * A buffer over a raw stream.
 *
 * Invariant: the window or the write queue is empty. So the position is the raw stream's, less the one, plus the other.
 */
export class BufferedEngine extends BinaryEngine {
  readonly bufferSize: number;
  readonly #writer: ByteWriter;
  readonly #sizer: ReadSizer;
  readonly #seeksToAppend: boolean;
  readonly #onRead: ReadObserver | undefined;
  /** Whether a write may simply be appended to the queue. */
  #writing = false;
  #isWriteClosed = false;
  /** The raw stream's position, if it is known. */
  #rawOffset: number | null = null;
  /** Whether the window's array, up to its end, is what the raw stream holds just before its position. */
  #mirrorsRaw = true;

  constructor(raw: AsyncByteStream, direction: Direction, given: BufferOptions | undefined, owner: string) {
    const options = asOptions(given, BUFFER_OPTIONS, owner);
    super(asByteStream(raw, "the raw stream"), options, direction !== "write", direction !== "read");
    this.bufferSize =
      options.bufferSize === undefined ? DEFAULT_BUFFER_SIZE : asCount(options.bufferSize, "bufferSize", 1);
    if (this.canRead && !canRead(raw)) throw notReadable(this.label);
    if (this.canWrite && !canWrite(raw)) throw notWritable(this.label);
    if (direction === "both" && !this.canSeek) throw notSeekable(this.label);
    this.#seeksToAppend = (options as { [APPENDS]?: boolean })[APPENDS] === true && !super.appends && this.canSeek;
    this.#onRead = (options as { [ON_READ]?: ReadObserver })[ON_READ];
    this.#writer = new ByteWriter(this, this.bufferSize, isOurs(this.below));
    const isFreeToGrow = options.bufferSize === undefined && this.below.sizeHints !== undefined;
    this.#sizer = new ReadSizer(this.bufferSize, this.bufferSize * (isFreeToGrow ? 4 : 1), this.below);
  }

  override get appends(): boolean {
    return this.#seeksToAppend || super.appends;
  }

  override get holdsOutput(): boolean {
    return this.#writer.queue.length > 0;
  }

  bytesLeft(): number {
    const left = this.#sizer.bytesLeft;
    return left > 0 ? left + this.window.length : 0;
  }

  override capabilities(prototype: object, run: RunTask, output: OutputControl): Capabilities {
    const { arrivals } = this.below;
    return {
      prototype,
      stack: this.stackLink,
      readWindow: this,
      calls: this,
      output,
      writeBuffer: {
        capacity: this.bufferSize,
        openQueue: () => this.openQueue(),
        writeWhole: (bytes, now, signal) => run(this.writeBytes(bytes, now, false), signal),
      },
      sizeHints: { bytesLeft: () => this.bytesLeft(), hasMetEnd: () => this.hasMetEnd && this.window.end === 0 },
      arrivals: arrivals && { readyBytes: () => this.window.length || arrivals.readyBytes(), wait: arrivals.wait },
      randomAccess: { appends: () => this.appends, readAt: (offset, byteCount) => run(this.readAt(offset, byteCount)) },
    };
  }

  /** The write queue, if bytes may be appended to it right now. */
  openQueue(): ByteQueue | null {
    return this.#writing && this.takesFastWrites ? this.#writer.queue : null;
  }

  override read(size: unknown): Task<Bytes> {
    const isSmall = typeof size === "number" && size >= 0 && size <= this.bufferSize;
    return isSmall || this.window.length > this.bufferSize ? super.read(size) : this.#readLarge(size);
  }

  tryWrite(data: unknown): number | undefined {
    const queue = this.openQueue();
    if (queue === null || !(data instanceof Uint8Array) || queue.length + data.length > this.bufferSize)
      return undefined;
    queue.append(data);
    return data.length;
  }

  *write(data: unknown): Task<number> {
    const bytes = asBytes(data, "the data");
    yield* this.writeBytes(bytes, false, true);
    return bytes.length;
  }

  /** See `ByteWriter.write`. */
  *writeBytes(bytes: Uint8Array, now: boolean, mayTakePart: boolean): Task<boolean> {
    this.assertWritable();
    if (!this.#writing) {
      if (this.#isWriteClosed) throw writeClosed(this.label);
      if (bytes.length > 0) yield* this.#rewind();
      if (bytes.length > 0 && this.#seeksToAppend && !this.holdsOutput) yield* seekInner(this, 0, 2);
      this.#writing = bytes.length > 0;
    }
    const mayQueue = this.#writer.queue.length + bytes.length + this.bufferSize;
    const isUrgent = isExiting() || mayQueue > (this.below.memoryLeft?.() ?? Infinity);
    if (isUrgent) this.#writing = false;
    const drained = yield* this.#writer.write(bytes, now || isUrgent, mayTakePart);
    if (isExiting()) yield* this.flush();
    return drained;
  }

  override *flush(final = false): Task<void> {
    if (isExiting()) this.#writing = false;
    yield* super.flush(final);
    if (this.below.arrivals) this.#writer.queue.clear(IDLE_BYTES);
    // As in Python, this is how a reader and writer sees what others have written since it read ahead.
    if (this.canWrite && this.#mirrorsRaw && !final && this.window.end > 0) yield* this.#rewind();
  }

  override *closeWrite(): Task<void> {
    yield* super.closeWrite();
    this.#isWriteClosed = true;
    this.#writing = false;
  }

  tryTell(): number | undefined {
    const known = this.#rawOffset !== null && this.window.length > 0 && this.isIdle;
    return known ? Math.max(0, (this.#rawOffset as number) - this.window.length) : undefined;
  }

  *tell(): Task<number> {
    this.assertSeekable();
    const queued = this.#writer.queue.length;
    const offset = yield* queued > 0 && this.appends ? seekInner(this, 0, 2) : tellInner(this);
    if (!this.#writing && queued === 0) this.#rawOffset = offset;
    return Math.max(0, offset + queued - this.window.length);
  }

  trySeek(offset: unknown, whence: unknown): number | undefined {
    return this.isIdle && Number.isSafeInteger(offset) ? this.#seekInWindow(offset as number, whence ?? 0) : undefined;
  }

  *seek(offset: unknown, whence: unknown): Task<number> {
    const distance = asInteger(offset, "offset");
    const origin = asWhence(whence);
    this.assertSeekable();
    if (this.#rawOffset === null && this.window.end > 0 && origin !== 2) yield* this.tell();
    const nearby = this.#seekInWindow(distance, origin);
    if (nearby !== undefined) return nearby;
    if (this.holdsOutput) yield* this.#writer.drain();
    const target = origin === 1 ? distance - this.window.length : distance;
    const position = checkedOffset(this, "seek", yield (port) => port.seek(target, origin));
    this.#dropWindow();
    this.#writing = false;
    this.#rawOffset = position;
    this.#sizer.noteSeek();
    this.cutter.startSmall();
    return position;
  }

  *truncate(size: unknown): Task<number> {
    const given = size === undefined || size === null ? null : asInteger(size, "size");
    this.assertWritable();
    this.assertSeekable();
    yield* this.#writer.drain();
    yield* this.#rewind();
    const length = given ?? (yield* tellInner(this));
    yield (port) => port.invoke("truncate", [length]);
    return length;
  }

  *size(): Task<number> {
    yield* this.opened().#writer.drain();
    return yield* keepingPosition(this, seekInner(this, 0, 2));
  }

  *readAt(offset: number, byteCount: number): Task<Uint8Array | null> {
    yield* this.opened().#writer.drain();
    const bytes = yield* this.readInnerAt(offset, byteCount);
    // A look for a mark is not progress.
    if (bytes?.length && byteCount > HEAD_BYTES) this.#onRead?.(bytes.length, offset + bytes.length, true);
    return bytes;
  }

  protected override drain(): Task<void> {
    return this.#writer.drain();
  }

  protected beginRead(): Task<void> | [] {
    this.assertReadable();
    this.#writing = this.hasMetEnd = false;
    return this.holdsOutput ? this.#writer.drain() : [];
  }

  protected *fill(wanted: number): Task<number> {
    const { window } = this;
    if (window.length === 0) this.#dropWindow();
    else this.windowChanged();
    const expected = (wanted > this.bufferSize && this.bytesLeft()) || Infinity;
    yield* this.#sizer.awaitArrival(window);
    const target = this.#sizer.room(window, Math.min(wanted, expected + 1, LARGEST_BLIND_READ));
    const count = this.#received(yield (port) => port.read(target), target);
    window.end += count;
    this.#onRead?.(count, this.#rawOffset);
    return count;
  }

  protected override *readPastWindow(target: Uint8Array): Task<number> {
    const isSmall = target.length < Math.min(this.#sizer.size - 1, DIRECT_READ_BYTES);
    // An observer may throw, and then the bytes must be in the window.
    if (isSmall || this.#onRead) return yield* super.readPastWindow(target);
    this.#dropWindow();
    return this.#received(yield (port) => port.read(target), target);
  }

  protected pushBack(bytes: Uint8Array): void {
    const { window } = this;
    if (bytes.length > window.start || !matchesAt(window.bytes, window.start - bytes.length, bytes)) {
      this.#mirrorsRaw = false;
    }
    window.prepend(bytes);
    this.windowChanged();
  }

  protected override *handBack(): Task<boolean> {
    const bytes = this.window.view();
    let bySeek = this.canSeek;
    if (bySeek && !this.#mirrorsRaw && bytes.length > 0) {
      // Bytes from `unread` need not be the file's own, and then seeking would swap them for others.
      const offset = (yield* tellInner(this)) - bytes.length;
      const stored = offset < 0 ? null : yield* this.readInnerAt(offset, bytes.length);
      bySeek = stored !== null && matchesAt(stored, 0, bytes);
    }
    return yield* this.returnToInner(bytes, bySeek);
  }

  protected release(): void {
    this.#writing = false;
    this.#writer.queue.clear(0);
    this.window.release();
    this.windowChanged();
  }

  /** Reads a file's bytes straight into the result, where its size says how many there will be. */
  *#readLarge(size: unknown): Task<Bytes> {
    const wanted = asSize(size);
    yield* this.beginRead();
    const expected = Math.min(wanted, this.bytesLeft());
    if (expected > DIRECT_READ_BYTES) {
      const bytes = allocate(expected);
      const count = yield* this.readinto(bytes, false);
      if (count < expected) return bytes.slice(0, count);
      try {
        if (count === wanted || (yield* this.ensure(1)) === 0) return bytes;
      } catch (error) {
        this.pushBack(bytes);
        throw error;
      }
      this.pushBack(bytes);
    }
    return this.window.take(yield* this.ensure(wanted));
  }

  #received(result: unknown, target: Uint8Array): number {
    const count = receive(this, result, target);
    if (this.#rawOffset !== null) this.#rawOffset += count;
    this.#sizer.noteRead(count);
    this.hasMetEnd = this.#sizer.hasMetEnd;
    return count;
  }

  #seekInWindow(distance: number, whence: unknown): number | undefined {
    const { window } = this;
    if (this.#rawOffset === null || !this.#mirrorsRaw || window.length === 0) return undefined;
    const arrayOffset = this.#rawOffset - window.end;
    const index = whence === 0 ? distance - arrayOffset : whence === 1 ? window.start + distance : -1;
    if (index < 0 || index > window.end) return undefined;
    window.start = index;
    this.windowChanged();
    this.cutter.startSmall();
    return arrayOffset + index;
  }

  /** Moves the raw stream back to this layer's position, ready for a change. */
  *#rewind(): Task<void> {
    if (this.window.length > 0) yield* seekInner(this, yield* this.tell(), 0);
    this.#dropWindow();
    this.#rawOffset = null;
  }

  #dropWindow(): void {
    this.window.clear(this.bufferSize * 8);
    this.#mirrorsRaw = true;
    this.windowChanged();
  }
}
