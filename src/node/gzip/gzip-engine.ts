import { constants, gunzipSync } from "node:zlib";
import { BinaryEngine, type LayerEngine } from "../../engine/binary/binary-engine.js";
import { isExiting } from "../../engine/cleanup.js";
import { canRead, canWrite, type Internals } from "../../engine/internals.js";
import { asWhence, notReadable, notWritable, seekTarget, unsupported } from "../../engine/messages.js";
import { parseMode } from "../../engine/mode.js";
import { asByteStream } from "../../engine/stream-engine.js";
import { immediately, type Task } from "../../engine/task.js";
import type { AsyncByteStream, Awaitable } from "../../engine/types.js";
import { ValueError } from "../../errors.js";
import { asBytes, asInteger, asOptions } from "../../support/arguments.js";
import type { ByteQueue } from "../../support/byte-queue.js";
import { MemberReader } from "./member-reader.js";
import { BLOCK_BYTES, type Deflate, MemberWriter } from "./member-writer.js";
import { asLevel, assertOneDirection, type GzipOptions } from "./options.js";

/** Enough of a gzip file to hold the first bytes of its data. */
const HEAD_BYTES = 4096;

/** The data of a gzip stream, in one direction. Positions count bytes of that data. */
export class GzipEngine extends BinaryEngine implements LayerEngine {
  readonly #mode: string;
  readonly #reader = new MemberReader(this);
  readonly #writer: MemberWriter;
  /** The position of the end of the window. */
  #inflatedCount = 0;
  /** Whether the window holds bytes from `unread`, which a seek must drop. */
  #isEdited = false;

  /** `second` and `third` are a mode and options, or only options. */
  constructor(
    stream: AsyncByteStream,
    second: unknown,
    third: GzipOptions | undefined,
    deflate: Deflate,
    owner: string,
  ) {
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
    this.#writer = new MemberWriter(this, deflate, asLevel(options.level));
  }

  override get mode(): string {
    return this.#mode;
  }

  override get canSeek(): boolean {
    return this.canRead && super.canSeek;
  }

  get holdsOutput(): boolean {
    return this.canWrite && this.#writer.holdsOutput;
  }

  internals(stock: object, run: <T>(task: Task<T>, signal?: AbortSignal) => Awaitable<T>): Internals {
    return {
      stock,
      label: this.innerInternals.label,
      seal: this.seal,
      sink: {
        capacity: BLOCK_BYTES,
        openQueue: () => this.#openQueue(),
        writeWhole: (bytes, now, signal) => run(this.#writeBytes(bytes, now), signal),
      },
      readAhead: this,
      readAt: (offset, byteCount) => run(this.readAt(offset, byteCount)),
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
    yield* this.#moveTo(home);
    return size;
  }

  *readAt(offset: number, byteCount: number): Task<Uint8Array | null> {
    if (this.opened().canWrite) return yield* this.#readOldHead(offset, byteCount);
    if (!this.canSeek) return null;
    const home = this.#position;
    yield* this.#moveTo(offset);
    const count = yield* this.ensure(byteCount);
    const bytes = this.window.view().slice(0, count);
    yield* this.#moveTo(home);
    return bytes;
  }

  protected *drain(final: boolean): Task<void> {
    if (this.canWrite) yield* this.#writer.drain(final);
  }

  protected beginRead(): [] {
    this.assertReadable();
    return [];
  }

  protected *fill(): Task<number> {
    if (this.window.length === 0) this.#dropWindow();
    this.windowChanged();
    const count = yield* this.#reader.readInto(this.window);
    this.#inflatedCount += count;
    return count;
  }

  protected pushBack(bytes: Uint8Array): void {
    this.window.prepend(bytes);
    this.#isEdited = true;
    this.windowChanged();
  }

  protected *handBack(): Task<boolean> {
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
    return this.canWrite ? compressedCount + pending.length : Math.max(0, this.#inflatedCount - this.window.length);
  }

  #openQueue(): ByteQueue | null {
    return this.canWrite && this.isIdle && !isExiting() ? this.#writer.pending : null;
  }

  /** See `Sink.writeWhole`. What cannot be passed on now stays pending, and the next call meets the failure. */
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

  *#moveTo(position: number): Task<number> {
    if (position < this.#position || (this.#isEdited && position < this.#inflatedCount)) {
      yield* this.#reader.rewind();
      this.#inflatedCount = 0;
      this.#dropWindow();
    }
    while (this.#inflatedCount < position) {
      this.#dropWindow();
      if ((yield* this.fill()) === 0) return this.#inflatedCount;
    }
    this.window.start = this.window.end - (this.#inflatedCount - position);
    this.windowChanged();
    return position;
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
