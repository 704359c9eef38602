/// <reference lib="esnext.disposable" preserve="true" />

import type { AsyncBufferedIOBase } from "../async/buffered-io-base.js";
import { type CallOptions, optional } from "../async/call-options.js";
import { awaitTask } from "../async/call-queue.js";
import { dispose } from "../engine/disposal.js";
import type { FileStatus } from "../engine/types.js";
import type { BufferedIOBase } from "../sync/buffered-io-base.js";
import type { StructFields, StructRecord } from "./format-types.js";
import { RecordLayer } from "./record-layer.js";
import { type RecordOptions, RecordStream } from "./record-stream.js";
import { codecOf, type Struct } from "./struct.js";

/** Fixed-size records over a buffered binary stream of either stack. It reads nothing ahead, so it can take turns. */
export class AsyncRecordIOWrapper<
  Format extends string = string,
  const Names extends readonly string[] | null = null,
> extends RecordLayer {
  readonly #stream: RecordStream<StructRecord<Format, Names>, AsyncBufferedIOBase>;
  #closing: Promise<void> | undefined;

  constructor(
    buffer: AsyncBufferedIOBase | BufferedIOBase,
    format: Format | Struct<Format, Names>,
    options?: RecordOptions,
  ) {
    super();
    this.#stream = new RecordStream(buffer as AsyncBufferedIOBase, codecOf(format), options, new.target.name);
  }

  /** The binary stream. */
  get buffer(): AsyncBufferedIOBase {
    return this.#stream.buffer;
  }

  /** Whether this stream or its buffer has been closed. */
  get closed(): boolean {
    return this.#stream.closed;
  }

  /** The next record; `null` at the end. A cut record rejects with `StructError`, and stays unread. */
  async read(options?: CallOptions): Promise<StructRecord<Format, Names> | null> {
    const stream = this.#stream;
    try {
      const offset = options === undefined ? stream.advance() : -1;
      return offset >= 0
        ? stream.codec.read(stream.view, offset)
        : stream.codec.unpack(await stream.opened().readexactly(stream.codec.size, options));
    } catch (error) {
      return stream.endOrThrow(error);
    }
  }

  /** Writes one record, from a value for each field or, if the fields have names, from one object. Gives its size. */
  write(...fields: StructFields<Format, Names>): Promise<number>;
  /** Writes one record, with `{ signal }` after its fields. */
  write(...fieldsAndOptions: [...StructFields<Format, Names>, CallOptions]): Promise<number>;
  async write(...values: unknown[]): Promise<number> {
    const { codec } = this.#stream;
    const last = values.at(-1);
    const isOptions = Object(last).constructor === Object && (values.length > 1 || codec.names === null);
    const bytes = codec.pack(isOptions ? values.slice(0, -1) : values);
    return this.#stream.opened().write(bytes, isOptions ? (last as CallOptions) : undefined);
  }

  /** Moves to the record `index`, counted from `whence` (`SEEK_SET` by default), and gives the new index. */
  async seek(index: number, whence?: number | CallOptions, options?: CallOptions): Promise<number> {
    const [origin, call] = optional(whence, options);
    return this.#stream.indexAt(await this.#stream.opened().seek(...this.#stream.byteSeek(index, origin), call));
  }

  /** The index of the next record. */
  async tell(options?: CallOptions): Promise<number> {
    return this.#stream.indexAt(await this.#stream.opened().tell(options));
  }

  /** Flushes the buffer. */
  async flush(options?: CallOptions): Promise<void> {
    await this.#stream.opened().flush(options);
  }

  /** Flushes, and gives the file's status. */
  async stat(options?: CallOptions): Promise<FileStatus> {
    return this.#stream.forward("stat", options) as Promise<FileStatus>;
  }

  /** Flushes, and waits until the data is on the disk. */
  async sync(options?: CallOptions): Promise<void> {
    await this.#stream.forward("sync", options);
  }

  /** Closes the buffer or, with `closeInner: false`, only flushes it. */
  async close(options?: CallOptions): Promise<void> {
    const method = this.#stream.shut();
    if (!method) return this.#closing;
    const closing = this.buffer[method](options);
    this.#closing = Promise.resolve(closing).catch(() => {});
    await closing;
  }

  /** Iterates the records. `break` leaves the stream open at the next one. */
  async *[Symbol.asyncIterator](): AsyncIterableIterator<StructRecord<Format, Names>> {
    for (let record = await this.read(); record !== null; record = await this.read()) yield record;
  }

  /** Closes the stream at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return awaitTask(dispose(this, [this.buffer]));
  }
}
