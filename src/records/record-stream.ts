import { isCutSection } from "../engine/binary/section-engine.js";
import { capabilitiesOf, type Gate, type OpenFlag, type ReadWindow } from "../engine/capabilities.js";
import { asWhence, closedError, labelOf, unsupported } from "../engine/messages.js";
import { asByteStream } from "../engine/stream-kind.js";
import type { AsyncByteStream } from "../engine/types.js";
import { IncompleteReadError } from "../errors.js";
import { asBoolean, asCount, asInteger, asOptions, hasMethod, typeError } from "../support/arguments.js";
import { ByteQueue } from "../support/byte-queue.js";
import { NO_BYTES } from "../support/bytes.js";
import { formatError } from "./layout.js";
import type { RecordCodec } from "./record-codec.js";

/** The options of the record streams. */
export interface RecordOptions {
  /** Whether `close` also closes the buffer. The default is `true`. */
  closeInner?: boolean | undefined;
  /** The byte offset of record 0, for `seek` and `tell` in a file that has a header. The default is 0. */
  start?: number | undefined;
}

const NO_WINDOW: ReadWindow = {
  window: new ByteQueue(),
  gate: { busy: true, failure: null },
  openFlag: { allOpen: false },
};

/** What the record streams of both stacks share. Each of their calls is one call of the buffer, so it is never torn. */
export class RecordStream<Item, Buffer extends AsyncByteStream> {
  readonly codec: RecordCodec<Item>;
  readonly buffer: Buffer;
  readonly #closeInner: boolean;
  #isClosed = false;
  /** Holds the record that was last consumed. */
  view: DataView = new DataView(NO_BYTES.buffer);
  readonly #start: number;
  // Not `#` fields, whose loads cost a little more on this path of a few nanoseconds.
  private readonly size: number;
  private readonly window: ByteQueue;
  private readonly gate: Gate;
  private openFlag: OpenFlag;
  private viewed: Uint8Array = NO_BYTES;

  constructor(buffer: Buffer, codec: RecordCodec<Item>, given: RecordOptions | undefined, owner: string) {
    const options = asOptions(given, ["closeInner", "start"], owner);
    this.codec = codec;
    this.buffer = asByteStream(buffer, "the buffer");
    this.#closeInner = asBoolean(options.closeInner, "closeInner", true);
    this.#start = asCount(options.start ?? 0, "start");
    const { window, gate, openFlag } = capabilitiesOf(buffer).readWindow ?? NO_WINDOW;
    this.size = codec.size;
    this.window = window;
    this.gate = gate;
    this.openFlag = openFlag;
    if (!hasMethod(buffer, "readexactly"))
      throw typeError(`${owner} needs a buffered stream: wrap() ${labelOf(buffer)} first`);
    if (codec.size === 0) throw formatError(codec.format, "a stream cannot hold records of 0 bytes");
  }

  get closed(): boolean {
    return this.#isClosed || this.buffer.closed === true;
  }

  /** Closes this stream, and gives the method of the buffer that is to be called for that, if any. */
  shut(): "close" | "flush" | null {
    const method = this.closed ? null : this.#closeInner ? "close" : "flush";
    this.#isClosed = true;
    this.openFlag = NO_WINDOW.openFlag;
    return method;
  }

  /** The buffer, unless this stream is closed. */
  opened(): Buffer {
    if (this.#isClosed) throw closedError(`the records of ${labelOf(this.buffer)}`);
    return this.buffer;
  }

  /** Calls a method that only a buffer over a file has. */
  forward(method: "stat" | "sync", options?: object): unknown {
    const buffer = this.opened();
    if (!hasMethod(buffer, method)) throw unsupported(labelOf(buffer), method);
    return Reflect.apply(Reflect.get(buffer, method) as () => unknown, buffer, [options]);
  }

  /** Consumes the next record if one of our buffers has read all of it ahead, and gives its offset in `view`; else -1. */
  advance(): number {
    const window = this.window;
    const { bytes, start } = window;
    const end = start + this.size;
    if (end > window.end || this.gate.busy || !this.openFlag.allOpen) return -1;
    if (bytes !== this.viewed) this.show(bytes);
    window.start = end;
    return start;
  }

  /** Points `view` at `bytes`, and gives the offset of their start. */
  show(bytes: Uint8Array): 0 {
    this.viewed = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return 0;
  }

  /** What `read` makes of a failed `readexactly`: `null` at a clean end, and otherwise an error. */
  endOrThrow(error: unknown): null {
    if (!(error instanceof IncompleteReadError) || isCutSection(error)) throw error;
    if (error.partial.length === 0) return null;
    const { format, size } = this.codec;
    throw formatError(
      format,
      `${labelOf(this.buffer)} ends ${error.partial.length} bytes into a record of ${size}: they can still be read from the buffer`,
    );
  }

  /** The arguments of the buffer's `seek`. */
  byteSeek(index: unknown, whence: unknown): [offset: number, whence: number] {
    const origin = asWhence(whence);
    const records = origin === 0 ? asCount(index, "the index") : asInteger(index, "the index");
    return [records * this.codec.size + (origin === 0 ? this.#start : 0), origin];
  }

  indexAt(offset: number): number {
    const index = (offset - this.#start) / this.codec.size;
    if (Number.isInteger(index) && index >= 0) return index;
    throw formatError(
      this.codec.format,
      `no record of ${labelOf(this.buffer)} begins at byte ${offset}: if there is a header, pass its length as { start }`,
    );
  }
}
