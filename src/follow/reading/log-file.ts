import type { BigIntStats } from "node:fs";
import { labelOf, notSeekable } from "../../engine/messages.js";
import type { StreamName } from "../../engine/types.js";
import { AsyncFileIO } from "../../files/async-file-io.js";
import { fs } from "../../host/builtins.js";
import { translated } from "../../host/os-errors.js";
import { allocateForReading, NO_BYTES } from "../../support/bytes.js";
import type { Settings } from "../settings.js";
import { EXACT, type Status, statusOf } from "../status.js";

/** Bytes of a file, and its status just after they were read. */
export interface Stretch {
  readonly bytes: Uint8Array;
  readonly status: Status;
}

/** The content of one generation. It is held open, so it stays the same whatever happens to its name. */
export interface LogFile {
  readonly name: StreamName;
  /** As it was when the file was opened. */
  readonly status: Status;
  readonly isCompressed: boolean;
  /** Why the content ended early, if it did. */
  readonly failure: Error | null;
  /** Up to `byteCount` bytes, fewer only at the end of what is there now. They last until the next call. */
  readAt(offset: number, byteCount: number): Promise<Uint8Array>;
  /** Like `readAt`, but other calls may be made meanwhile. Gives `null` unless it gets all. One may run at a time. */
  readAhead?(offset: number, byteCount: number): Promise<Stretch | null>;
  /** The status as it is now. */
  measure(): Promise<Status>;
  close(): Promise<void>;
}

/** A file whose bytes are its content. */
export class PlainFile implements LogFile {
  readonly status: Status;
  readonly isCompressed = false;
  readonly failure = null;
  readonly #file: AsyncFileIO;
  readonly #signal: AbortSignal;
  #buffer = NO_BYTES;
  #aheadBuffer = NO_BYTES;
  #ahead: Promise<Stretch | null> | null = null;

  private constructor(file: AsyncFileIO, status: Status, signal: AbortSignal) {
    this.#file = file;
    this.status = status;
    this.#signal = signal;
  }

  static async open(path: string | Uint8Array, { opener, blocking, signal }: Settings): Promise<PlainFile> {
    const file = await AsyncFileIO.open(path, "r", { opener, blocking, signal });
    try {
      if (!file.seekable()) throw notSeekable(labelOf(file));
      return new PlainFile(file, await measure(file), signal);
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  get name(): StreamName {
    return this.#file.name;
  }

  async readAt(offset: number, byteCount: number): Promise<Uint8Array> {
    this.#signal.throwIfAborted();
    if (this.#buffer.length < byteCount) this.#buffer = allocateForReading(byteCount);
    return this.#read(this.#buffer.subarray(0, byteCount), offset);
  }

  readAhead(offset: number, byteCount: number): Promise<Stretch | null> {
    if (this.#aheadBuffer.length !== byteCount) this.#aheadBuffer = allocateForReading(byteCount);
    this.#ahead = this.#read(this.#aheadBuffer, offset)
      .then(async (bytes) => (bytes.length === byteCount ? { bytes, status: await this.measure() } : null))
      // An ordinary read will meet the failure again.
      .catch(() => null);
    return this.#ahead;
  }

  measure(): Promise<Status> {
    return measure(this.#file);
  }

  async close(): Promise<void> {
    await this.#ahead;
    await this.#file.close();
  }

  /** One call only: by the time of a second one, the file may have been cut and filled again. */
  async #read(target: Uint8Array, offset: number): Promise<Uint8Array> {
    const count = await call<number>(this.#file, (fd, done) => fs.read(fd, target, 0, target.length, offset, done));
    return target.subarray(0, count);
  }
}

async function measure(file: AsyncFileIO): Promise<Status> {
  return statusOf(await call<BigIntStats>(file, (fd, done) => fs.fstat(fd, EXACT, done)));
}

function call<T>(
  file: AsyncFileIO,
  start: (fd: number, done: (error: unknown, result: T) => void) => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    start(file.fileno(), (error, result) =>
      error ? reject(translated(error, labelOf(file), file.path ?? undefined)) : resolve(result),
    );
  });
}
