import { BlockingIOError, IncompleteReadError, OSError } from "../../errors.js";
import { asBytes, asCount } from "../../support/arguments.js";
import { closedError, labelOf, notReadable, notSeekable, seekTarget } from "../messages.js";
import { asByteStream, canRead, canSeek } from "../stream-kind.js";
import type { Task } from "../task.js";
import { readSome, seekInner } from "../transfer.js";
import { type AsyncByteStream, DEFAULT_BUFFER_SIZE } from "../types.js";

const SKIP_BYTES = 65536;

/** Marks an error that tells of a cut source, rather than of a call that asked for more than a section holds. */
const CUT = Symbol.for("layerio.cutSection");

/** Whether `error` says that the source of a section ended before the section did. */
export function isCutSection(error: object): boolean {
  return CUT in error;
}

/** The next `size` bytes of a stream, as the calls of a raw stream. The port leads to that source. */
export class SectionEngine {
  readonly source: AsyncByteStream;
  readonly label: string;
  readonly canSeek: boolean;
  readonly bufferSize: number;
  closed = false;
  readonly #size: number;
  readonly #unread: () => Uint8Array;
  #position = 0;

  /** `unread` gives what the buffer above holds. */
  constructor(source: AsyncByteStream, size: unknown, unread: () => Uint8Array) {
    this.source = asByteStream(source, "the stream");
    this.#size = asCount(size, "size");
    this.#unread = unread;
    if (!canRead(source)) throw notReadable(labelOf(source));
    this.label = `the section of ${labelOf(source)}`;
    this.canSeek = canSeek(source);
    this.bufferSize = Math.min(this.#size + 1, DEFAULT_BUFFER_SIZE);
  }

  *readinto(target: unknown): Task<number> {
    const bytes = asBytes(target, "the target").subarray(0, this.#opened().#left);
    if (bytes.length === 0) return 0;
    const count = yield* readSome(this, bytes);
    this.#position += count;
    if (count > 0) return count;
    const message = `${labelOf(this.source)} ended before all of a section of ${this.#size} bytes`;
    const error = new IncompleteReadError(message, this.#unread().slice());
    Object.defineProperty(error, CUT, { value: true });
    throw error;
  }

  *seek(offset: unknown, whence: unknown): Task<number> {
    if (!this.#opened().canSeek) throw notSeekable(this.label);
    const target = seekTarget(this.source, offset, whence, this.#position, this.#size);
    const distance = Math.min(target, this.#size) - Math.min(this.#position, this.#size);
    if (distance !== 0) yield* seekInner(this, distance, 1);
    this.#position = target;
    return target;
  }

  /** Moves the source to the section's end. The last byte is always read, since a seek would not notice a cut. */
  *close(): Task<void> {
    try {
      if (this.closed || this.source.closed) return;
      if (this.canSeek && this.#left > SKIP_BYTES) yield* this.seek(-1, 2);
      const room = new Uint8Array(Math.min(this.#left, SKIP_BYTES));
      while (this.#left > 0) yield* this.readinto(room);
    } catch (error) {
      if (!(error instanceof BlockingIOError)) throw error;
      // That error would promise that trying again helps, but a second `close` does nothing.
      const remedy = `skip those ${this.#left} bytes before you read on`;
      const message = `${this.label} is closed, but its last bytes have not come yet: ${remedy}`;
      throw new OSError(message, { cause: error });
    } finally {
      this.closed = true;
    }
  }

  get #left(): number {
    return Math.max(0, this.#size - this.#position);
  }

  #opened(): this {
    if (this.closed) throw closedError(this.label);
    return this;
  }
}
