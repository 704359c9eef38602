import type { StreamName } from "../../engine/types.js";
import { OSError } from "../../errors.js";
import { wrap } from "../../files/async-wrap.js";
import { ByteQueue } from "../../support/byte-queue.js";
import { pause } from "../changes.js";
import { SAMPLE_BYTES } from "../checkpoint.js";
import type { Status } from "../status.js";
import type { LogFile, PlainFile } from "./log-file.js";

const PIECE_BYTES = 65536;
/** With less than this, a file does not show its format, and would pass for plain text. */
const SIGNATURE_BYTES = 4;
/** A file that ends too early is given up once nothing has been added to it for this long. */
const PATIENCE_MS = 3000;

type Stream = { readinto1(target: Uint8Array): Promise<number | null>; close(): Promise<void> };

/** The data in a compressed file. Reading forwards is cheap, and going back begins again. */
export class CompressedFile implements LogFile {
  readonly name: StreamName;
  readonly status: Status;
  readonly isCompressed = true;
  failure: Error | null = null;
  readonly #file: PlainFile;
  readonly #signal: AbortSignal;
  /** The data that was decompressed last, which ends at the offset `#end`. */
  readonly #data = new ByteQueue();
  #end = 0;
  #stream: Stream | null = null;
  /** How long the file was when `#stream` began. */
  #sourceSize = 0;
  /** Where the data ends for good, once that is known. */
  #size = Infinity;
  #hasReadFailed = false;

  constructor(file: PlainFile, signal: AbortSignal) {
    this.name = file.name;
    this.status = file.status;
    this.#file = file;
    this.#signal = signal;
  }

  async readAt(offset: number, byteCount: number): Promise<Uint8Array> {
    const data = this.#data;
    if (offset < this.#end - data.length) await this.#rewind();
    while (this.#end < Math.min(offset + byteCount, this.#size)) {
      data.start = Math.max(data.start, data.end - Math.max(this.#end - offset, 0) - SAMPLE_BYTES);
      await this.#decompress();
    }
    return data
      .view()
      .subarray(offset - (this.#end - data.length))
      .subarray(0, byteCount);
  }

  measure(): Promise<Status> {
    return this.#file.measure();
  }

  async close(): Promise<void> {
    await this.#rewind();
    await this.#file.close();
  }

  async #decompress(): Promise<void> {
    try {
      this.#stream ??= await this.#begin();
      const count = (await this.#stream.readinto1(this.#data.room(PIECE_BYTES))) ?? 0;
      this.#data.end += count;
      this.#end += count;
      if (count === 0) this.#size = this.#end;
    } catch (error) {
      this.#signal.throwIfAborted();
      // A failing disk or network says nothing about the content, which a later run may be able to read.
      if (this.#hasReadFailed) throw error;
      if (await this.#grows()) return this.#rewind();
      this.failure = error as Error;
      this.#size = this.#end;
    }
  }

  async #begin(): Promise<Stream> {
    const compression = String(this.name).endsWith(".br") ? "brotli" : "auto";
    this.#sourceSize = (await this.measure()).size;
    if (this.#sourceSize < (compression === "auto" ? SIGNATURE_BYTES : 1)) throw new OSError("it is cut off");
    return wrap(this.#source(), "rb", { compression });
  }

  async *#source(): AsyncGenerator<Uint8Array> {
    for (let offset = 0; ; ) {
      const bytes = await this.#file.readAt(offset, PIECE_BYTES).catch((error: unknown) => {
        this.#hasReadFailed = true;
        throw error;
      });
      if (bytes.length === 0) return;
      offset += bytes.length;
      yield new Uint8Array(bytes);
    }
  }

  /** Waits to see whether the file is still being written. */
  async #grows(): Promise<boolean> {
    const { changed } = await this.measure();
    const deadline = performance.now() + PATIENCE_MS - Math.max(Date.now() - changed, 0);
    while (performance.now() < deadline) {
      await pause(100, this.#signal);
      if ((await this.measure()).size !== this.#sourceSize) return true;
    }
    return false;
  }

  async #rewind(): Promise<void> {
    await this.#stream?.close().catch(() => {});
    this.#stream = null;
    this.#data.clear();
    this.#end = 0;
  }
}
