import { BinaryEngine, type RunTask } from "../engine/binary/binary-engine.js";
import { ON_READ, type ReadObserver } from "../engine/binary/buffered-engine.js";
import type { Capabilities, OutputControl, StackLink } from "../engine/capabilities.js";
import { asWhence, notReadable, notWritable, seekTarget, unsupported, writeClosed } from "../engine/messages.js";
import { parseMode } from "../engine/mode.js";
import { COMPRESSION, type CompressionPlan, modeAndOptions } from "../engine/stack.js";
import { asByteStream, canRead, canWrite } from "../engine/stream-kind.js";
import { immediately, type Task } from "../engine/task.js";
import type { AsyncByteStream } from "../engine/types.js";
import { UnsupportedOperation, ValueError } from "../errors.js";
import { isExiting } from "../host/cleanup.js";
import { asBytes, asInteger, asOptions } from "../support/arguments.js";
import type { ByteQueue } from "../support/byte-queue.js";
import { concatBytes } from "../support/bytes.js";
import type { Encoder, Format } from "./format.js";
import { FrameReader } from "./frame-reader.js";
import { BLOCK_BYTES, FrameWriter } from "./frame-writer.js";
import { GZIP } from "./gzip-format.js";
import { firstDataOf, OLD_HEAD_BYTES } from "./old-head.js";
import type { GzipOptions } from "./options.js";
import { asLevel, asMtime, assertOneDirection, formatOfPlan } from "./plan.js";

/** The options of the layer, with those that only the library sets. */
type Options = GzipOptions & { [COMPRESSION]?: CompressionPlan; [ON_READ]?: ReadObserver };

/** The data of a compressed stream, in one direction. Positions count bytes of that data. */
export class CompressionEngine extends BinaryEngine {
  readonly #mode: string;
  readonly #reader: FrameReader;
  readonly #writer: FrameWriter;
  readonly #writtenFormat: Format;
  readonly #writtenMtime: number;
  /** The position of the end of the window. */
  #windowEnd = 0;
  /** Whether the window holds bytes from `unread`, which a seek must drop. */
  #isEdited = false;
  /** The position, while the reader is elsewhere: after a look at other data, or a seek that failed on its way. */
  #home: number | null = null;
  #isWriteClosed = false;

  /** `second` and `third` are a mode and options, or only options. With `usesPool`, the work is done in the thread pool. */
  constructor(stream: AsyncByteStream, second: unknown, third: Options | undefined, usesPool: boolean, owner: string) {
    const [givenMode, given] = modeAndOptions(second, third);
    const options = asOptions(given, ["level", "mtime", "closeInner", "maxLineLength"], owner);
    const inner = asByteStream(stream, "the stream");
    const modeText = givenMode ?? (canRead(inner) ? "rb" : inner.mode?.startsWith("a") ? "ab" : "wb");
    const mode = parseMode(modeText);
    super(inner, options, mode.reads, mode.writes);
    assertOneDirection(modeText as string);
    if ((modeText as string).includes("t")) throw new ValueError(`${owner} is binary: use openGzip() for text`);
    if (mode.reads && !canRead(inner)) throw notReadable(this.label);
    if (mode.writes && !canWrite(inner)) throw notWritable(this.label);
    this.#mode = mode.raw;
    const plan = options[COMPRESSION] ?? { format: "gzip", named: null };
    this.#reader = new FrameReader(this, plan, usesPool, options[ON_READ]);
    const format = formatOfPlan(plan) ?? GZIP;
    const level = asLevel(plan.level ?? options.level, format);
    const mtime = asMtime(plan.mtime ?? options.mtime);
    const newEncoder = (): Encoder => format.newEncoder(level, mtime);
    this.#writer = new FrameWriter(this, format, newEncoder, usesPool, plan.holdsFrame === true);
    this.#writtenFormat = format;
    this.#writtenMtime = mtime;
  }

  get mtime(): number | null {
    if (this.canRead) return this.#reader.mtime;
    return this.#writtenFormat === GZIP ? this.#writtenMtime : null;
  }

  override get mode(): string {
    return this.#mode;
  }

  override get stackLink(): StackLink {
    const reader = this.#reader;
    const link = super.stackLink;
    return {
      ...link,
      // Decompressed data cannot go back to the source.
      get sharesSource(): boolean {
        return reader.format === "plain" && link.sharesSource === true;
      },
      get isCompressed(): boolean {
        return reader.format !== "plain" || link.isCompressed === true;
      },
    };
  }

  override get canSeek(): boolean {
    return this.canRead && super.canSeek;
  }

  override get holdsOutput(): boolean {
    return this.canWrite && this.#writer.holdsOutput;
  }

  override capabilities(prototype: object, run: RunTask, output: OutputControl): Capabilities {
    return {
      ...super.capabilities(prototype, run, output),
      writeBuffer: {
        capacity: BLOCK_BYTES,
        countsOutput: this.canWrite,
        openQueue: () => this.#openQueue(),
        writeWhole: (bytes, now, signal) => run(this.#writeBytes(bytes, now), signal),
      },
      randomAccess: {
        appends: () => this.#mode.startsWith("a"),
        readAt: (offset, byteCount) => run(this.readAt(offset, byteCount)),
      },
    };
  }

  tryWrite(data: unknown): number | undefined {
    const queue = this.#openQueue();
    if (queue === null || !(data instanceof Uint8Array) || queue.length + data.length > BLOCK_BYTES) return undefined;
    queue.append(data);
    return data.length;
  }

  *write(data: unknown): Task<number> {
    const bytes = asBytes(data, "the data");
    yield* this.#writeBytes(bytes, false);
    return bytes.length;
  }

  override *closeWrite(): Task<void> {
    yield* super.closeWrite();
    this.#isWriteClosed = true;
  }

  tryTell(): number | undefined {
    return this.isIdle ? this.#position : undefined;
  }

  tell(): Task<number> {
    return immediately(() => this.opened().#position);
  }

  trySeek(): undefined {}

  /** Going forwards decompresses all on the way, and going back starts again. It stops at the end of the data. */
  *seek(offset: unknown, whence: unknown): Task<number> {
    asInteger(offset, "offset");
    if (this.opened().canWrite) return yield* this.#writeZerosUpTo(offset, whence);
    this.assertSeekable();
    const size = asWhence(whence) === 2 ? yield* this.size() : 0;
    return yield* this.#moveTo(seekTarget(this.inner, offset, whence, this.#position, size));
  }

  truncate(): Task<number> {
    return immediately(() => {
      throw unsupported(`${this.opened().label}, being compressed,`, "truncate");
    });
  }

  *size(): Task<number> {
    const home = this.opened().#position;
    const size = yield* this.#moveTo(Infinity);
    this.#leave(home);
    return size;
  }

  *readAt(offset: number, byteCount: number): Task<Uint8Array | null> {
    if (this.opened().canWrite) return yield* this.#readOldHead(offset, byteCount);
    if (!this.canSeek) return null;
    const home = this.#position;
    try {
      yield* this.#moveTo(offset);
      const count = yield* this.ensure(byteCount);
      return this.window.view().slice(0, count);
    } finally {
      this.#leave(home);
    }
  }

  protected override *drain(final: boolean): Task<void> {
    if (this.canWrite) yield* this.#writer.drain(final ? "end" : "flush");
  }

  protected *beginRead(): Task<void> {
    this.assertReadable();
    if (this.#home !== null) yield* this.#moveTo(this.#home);
  }

  protected *fill(): Task<number> {
    if (this.window.length === 0) this.#dropWindow();
    this.windowChanged();
    const count = yield* this.#reader.readInto(this.window);
    this.#windowEnd += count;
    return count;
  }

  protected pushBack(bytes: Uint8Array): void {
    this.window.prepend(bytes);
    this.#isEdited = true;
    this.windowChanged();
  }

  protected override *handBack(): Task<boolean> {
    if (this.canRead) yield* this.beginRead();
    if (this.#reader.format === "plain") {
      const readAhead = concatBytes([this.window.view(), this.#reader.input.queue.view()]);
      return yield* this.returnToInner(readAhead, this.canSeek && !this.#isEdited);
    }
    if (this.window.length > 0) return false;
    this.#dropWindow();
    this.#windowEnd += yield* this.#reader.finishFrame(this.window);
    if (this.window.length > 0 || !this.#reader.isBetweenFrames) return false;
    return yield* this.returnToInner(this.#reader.input.queue.view(), super.canSeek);
  }

  protected release(): void {
    this.#reader.release();
    this.#writer.release();
    this.window.clear(0);
    this.windowChanged();
  }

  get #position(): number {
    const { compressedCount, pending } = this.#writer;
    if (this.canWrite) return compressedCount + pending.length;
    return this.#home ?? Math.max(0, this.#windowEnd - this.window.length);
  }

  #openQueue(): ByteQueue | null {
    const isOpen = this.canWrite && !this.#isWriteClosed && this.takesFastWrites && !isExiting();
    return isOpen ? this.#writer.pending : null;
  }

  /** See `WriteBuffer.writeWhole`. What cannot be passed on now stays pending, and the next call meets the failure. */
  *#writeBytes(bytes: Uint8Array, now: boolean): Task<boolean> {
    this.assertWritable();
    if (this.#isWriteClosed) throw writeClosed(this.label);
    const { pending } = this.#writer;
    if (now || pending.length + bytes.length > BLOCK_BYTES) yield* this.#writer.drain(now ? "flush" : "more");
    pending.append(bytes);
    if (isExiting()) yield* this.flush(true);
    try {
      if (now) yield* this.#writer.drain("flush");
      return now;
    } catch {
      return false;
    }
  }

  /** If it fails, the position stays. */
  *#moveTo(position: number): Task<number> {
    const home = this.#position;
    const earliest = this.#isEdited ? this.#windowEnd : this.#windowEnd - this.window.end;
    try {
      if (position < earliest) yield* this.#restart(position);
      while (this.#windowEnd < position) {
        if (this.#reader.format === "plain") {
          yield* this.#restart(position);
          break;
        }
        this.#dropWindow();
        if ((yield* this.fill()) === 0) break;
      }
    } catch (error) {
      this.#leave(home);
      throw error;
    }
    this.#home = null;
    this.window.start = this.window.end - Math.max(0, this.#windowEnd - position);
    this.windowChanged();
    return this.#position;
  }

  *#restart(position: number): Task<void> {
    this.#windowEnd = yield* this.#reader.restart(position);
    this.#dropWindow();
  }

  /** If it fails, some of the zeros may have been taken. */
  *#writeZerosUpTo(offset: unknown, whence: unknown): Task<number> {
    const target = asWhence(whence) === 2 ? -1 : (offset as number) + (whence === 1 ? this.#position : 0);
    if (target < this.#position)
      throw new UnsupportedOperation(
        `${this.label} is being compressed, so it seeks only forwards, and not from the end`,
      );
    const zeros = new Uint8Array(Math.min(target - this.#position, BLOCK_BYTES));
    while (this.#position < target) yield* this.#writeBytes(zeros.subarray(0, target - this.#position), false);
    return target;
  }

  /** Leaves the way back to `home` to the next read. The empty window keeps the fast paths off until then. */
  #leave(home: number): void {
    this.#home = home;
    this.window.start = this.window.end;
    this.windowChanged();
  }

  #dropWindow(): void {
    this.window.clear(4 * BLOCK_BYTES);
    this.#isEdited = false;
  }

  /** The first data of the file that is being appended to, so that text can follow its byte-order mark. */
  *#readOldHead(offset: number, byteCount: number): Task<Uint8Array | null> {
    const head = yield* this.readInnerAt(0, OLD_HEAD_BYTES);
    return (head && firstDataOf(this.#writtenFormat, head))?.subarray(offset, offset + byteCount) ?? null;
  }
}
