import { constants, gunzipSync } from "node:zlib";
import { BinaryEngine, type RunTask } from "../engine/binary/binary-engine.js";
import type { Capabilities, OutputControl, StackLink } from "../engine/capabilities.js";
import { asWhence, notReadable, notWritable, seekTarget, unsupported } from "../engine/messages.js";
import { parseMode } from "../engine/mode.js";
import { asByteStream, canRead, canWrite } from "../engine/stream-kind.js";
import { immediately, type Task } from "../engine/task.js";
import type { AsyncByteStream, Awaitable } from "../engine/types.js";
import { ValueError } from "../errors.js";
import { isExiting } from "../host/cleanup.js";
import { asBytes, asInteger, asOptions } from "../support/arguments.js";
import type { ByteQueue } from "../support/byte-queue.js";
import { MemberReader } from "./member-reader.js";
import { BLOCK_BYTES, type Deflate, MemberWriter } from "./member-writer.js";
import { asLevel, assertOneDirection, type GzipOptions } from "./options.js";

/** Enough of a gzip file to hold the first bytes of its data. */
const HEAD_BYTES = 4096;

/** A few kilobytes of input can give far more than this, with no I/O on the way. */
const MOST_UNYIELDED_BYTES = 1 << 22;

/** How one stack does the work that takes time. */
export interface Pace {
  deflate: Deflate;
  /** Lets other work have a turn. */
  pause(): Awaitable<unknown>;
}

/** The data of a gzip stream, in one direction. Positions count bytes of that data. */
export class GzipEngine extends BinaryEngine {
  readonly #mode: string;
  readonly #pace: Pace;
  readonly #reader = new MemberReader(this);
  readonly #writer: MemberWriter;
  /** The position of the end of the window. */
  #inflatedCount = 0;
  /** Whether the window holds bytes from `unread`, which a seek must drop. */
  #isEdited = false;
  /** The position, while the reader is elsewhere: after a look at other data, or a seek that failed on its way. */
  #home: number | null = null;
  /** How much has been inflated since other work last had a turn. */
  #unyieldedCount = 0;

  /** `second` and `third` are a mode and options, or only options. */
  constructor(stream: AsyncByteStream, second: unknown, third: GzipOptions | undefined, pace: Pace, owner: string) {
    const hasNoMode = typeof second === "object" && second !== null && third === undefined;
    const options = asOptions(
      hasNoMode ? (second as GzipOptions) : third,
      ["level", "closeInner", "maxLineLength"],
      owner,
    );
    const inner = asByteStream(stream, "the stream");
    const modeText =
      (hasNoMode ? undefined : second) ?? (canRead(inner) ? "rb" : inner.mode?.startsWith("a") ? "ab" : "wb");
    const mode = parseMode(modeText);
    super(inner, options, mode.reads, mode.writes);
    assertOneDirection(modeText as string);
    if ((modeText as string).includes("t")) throw new ValueError(`${owner} is binary: use openGzip() for text`);
    if (mode.reads && !canRead(inner)) throw notReadable(this.label);
    if (mode.writes && !canWrite(inner)) throw notWritable(this.label);
    this.#mode = mode.raw;
    this.#pace = pace;
    this.#writer = new MemberWriter(this, pace.deflate, asLevel(options.level));
  }

  override get mode(): string {
    return this.#mode;
  }

  override get stackLink(): StackLink {
    return { ...super.stackLink, sharesSource: false, isCompressed: true };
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

  tryTell(): number | undefined {
    return this.isIdle ? this.#position : undefined;
  }

  tell(): Task<number> {
    return immediately(() => this.opened().#position);
  }

  trySeek(): undefined {}

  /** Going forwards inflates all on the way, and going back starts again. It stops at the end of the data. */
  *seek(offset: unknown, whence: unknown): Task<number> {
    asInteger(offset, "offset");
    if (this.opened().canWrite) throw unsupported(`${this.label}, being written as gzip,`, "seek");
    this.assertSeekable();
    const size = asWhence(whence) === 2 ? yield* this.size() : 0;
    return yield* this.#moveTo(seekTarget(this.inner, offset, whence, this.#position, size));
  }

  truncate(): Task<number> {
    return immediately(() => {
      throw unsupported(`${this.opened().label}, being gzip,`, "truncate");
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
    if (this.canWrite) yield* this.#writer.drain(final);
  }

  protected *beginRead(): Task<void> {
    this.assertReadable();
    if (this.#home !== null) yield* this.#moveTo(this.#home);
  }

  protected *fill(): Task<number> {
    if (this.#unyieldedCount > MOST_UNYIELDED_BYTES) {
      this.#unyieldedCount = 0;
      yield (port) => port.wait(this.#pace.pause());
    }
    if (this.window.length === 0) this.#dropWindow();
    this.windowChanged();
    const count = yield* this.#reader.readInto(this.window);
    this.#inflatedCount += count;
    this.#unyieldedCount += count;
    return count;
  }

  protected pushBack(bytes: Uint8Array): void {
    this.window.prepend(bytes);
    this.#isEdited = true;
    this.windowChanged();
  }

  protected override *handBack(): Task<boolean> {
    if (this.canRead) yield* this.beginRead();
    if (this.window.length > 0) return false;
    this.#dropWindow();
    this.#inflatedCount += yield* this.#reader.finishMember(this.window);
    if (this.window.length > 0 || !this.#reader.isBetweenMembers) return false;
    return yield* this.returnToInner(this.#reader.input.view(), super.canSeek);
  }

  protected release(): void {
    this.#reader.release();
    this.#writer.pending.clear(0);
    this.window.clear(0);
    this.windowChanged();
  }

  get #position(): number {
    const { compressedCount, pending } = this.#writer;
    if (this.canWrite) return compressedCount + pending.length;
    return this.#home ?? Math.max(0, this.#inflatedCount - this.window.length);
  }

  #openQueue(): ByteQueue | null {
    return this.canWrite && this.takesFastWrites && !isExiting() ? this.#writer.pending : null;
  }

  /** See `WriteBuffer.writeWhole`. What cannot be passed on now stays pending, and the next call meets the failure. */
  *#writeBytes(bytes: Uint8Array, now: boolean): Task<boolean> {
    this.assertWritable();
    const { pending } = this.#writer;
    if (now || pending.length + bytes.length > BLOCK_BYTES) yield* this.#writer.drain(false);
    pending.append(bytes);
    if (isExiting()) yield* this.flush(true);
    try {
      if (now) yield* this.#writer.drain(false);
      return now;
    } catch {
      return false;
    }
  }

  /** If it fails, the position stays. */
  *#moveTo(position: number): Task<number> {
    const home = this.#position;
    const earliest = this.#isEdited ? this.#inflatedCount : this.#inflatedCount - this.window.end;
    try {
      if (position < earliest) {
        yield* this.#reader.rewind();
        this.#inflatedCount = 0;
        this.#dropWindow();
      }
      while (this.#inflatedCount < position) {
        this.#dropWindow();
        if ((yield* this.fill()) === 0) break;
      }
    } catch (error) {
      this.#leave(home);
      throw error;
    }
    this.#home = null;
    this.window.start = this.window.end - Math.max(0, this.#inflatedCount - position);
    this.windowChanged();
    return this.#position;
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
    const head = yield* this.readInnerAt(0, HEAD_BYTES);
    try {
      return head && gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(offset, offset + byteCount);
    } catch {
      return null;
    }
  }
}
