import { CAPABILITIES, type Capabilities, pairCapabilities } from "../engine/capabilities.js";
import type { AsyncByteStream, BufferOptions, FileLayer, FileStatus, StreamName } from "../engine/types.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { AsyncBufferedReader, AsyncBufferedWriter } from "./buffered.js";
import { AsyncBufferedIOBase } from "./buffered-io-base.js";
import type { CallOptions, Size } from "./call-options.js";
import { type AsyncLineOptions, awaitBoth } from "./io-base.js";
import { LineBatches } from "./line-iterator.js";

/** Two directions as one stream, such as a socket. It cannot seek, and a waiting read never holds up a write. */
export class AsyncBufferedRWPair extends AsyncBufferedIOBase implements FileLayer {
  /** @internal */
  readonly [CAPABILITIES]: Capabilities;
  readonly #reader: AsyncBufferedReader<AsyncByteStream>;
  readonly #writer: AsyncBufferedWriter<AsyncByteStream>;

  /** `reader` and `writer` may be one stream. */
  constructor(reader: AsyncByteStream, writer: AsyncByteStream, options?: BufferOptions) {
    super();
    this.#reader = new AsyncBufferedReader(reader, options);
    // The reader closes last, and a stream that is closed already could not take its read-ahead back.
    this.#writer = new AsyncBufferedWriter(writer, reader === writer ? { ...options, closeInner: false } : options);
    this[CAPABILITIES] = pairCapabilities(AsyncBufferedRWPair.prototype, this.#reader, this.#writer);
  }

  override get closed(): boolean {
    return this.#writer.closed && this.#reader.closed;
  }

  get name(): StreamName | undefined {
    return this.#reader.name ?? this.#writer.name;
  }

  get mode(): string | undefined {
    return this.#reader.mode;
  }

  get path(): string | null {
    return this.#reader.path ?? this.#writer.path;
  }

  override isatty(): boolean {
    return this.#reader.isatty() || this.#writer.isatty();
  }

  override readable(): boolean {
    return this.#reader.readable();
  }

  override writable(): boolean {
    return this.#writer.writable();
  }

  override read(size?: Size, options?: CallOptions): Promise<Bytes> {
    return this.#reader.read(size, options);
  }

  override read1(size?: Size, options?: CallOptions): Promise<Bytes> {
    return this.#reader.read1(size, options);
  }

  override readinto(target: BytesLike, options?: CallOptions): Promise<number> {
    return this.#reader.readinto(target, options);
  }

  override readinto1(target: BytesLike, options?: CallOptions): Promise<number> {
    return this.#reader.readinto1(target, options);
  }

  override readexactly(size: number, options?: CallOptions): Promise<Bytes> {
    return this.#reader.readexactly(size, options);
  }

  override readuntil(delimiter: BytesLike | string, options?: CallOptions): Promise<Bytes> {
    return this.#reader.readuntil(delimiter, options);
  }

  override readline(size?: Size, options?: CallOptions): Promise<Bytes> {
    return this.#reader.readline(size, options);
  }

  override readlines(hint?: Size, options?: CallOptions): Promise<Bytes[]> {
    return this.#reader.readlines(hint, options);
  }

  override lines(options?: AsyncLineOptions<Uint8Array>): AsyncIterableIterator<Bytes> {
    return this.#reader.lines(options);
  }

  /** Up to `size` of the next bytes, which stay unread. Reads at most once, so it may come short. */
  peek(size?: Size, options?: CallOptions): Promise<Bytes> {
    return this.#reader.peek(size, options);
  }

  /** Makes `data` the next bytes to be read. */
  unread(data: BytesLike, options?: CallOptions): Promise<void> {
    return this.#reader.unread(data, options);
  }

  override batches(options?: AsyncLineOptions<Uint8Array>): AsyncIterableIterator<Bytes[]> {
    return new LineBatches(this.lines(options));
  }

  /** Iterates lines with their ends. `break` leaves the stream open at the next line. */
  override [Symbol.asyncIterator](): AsyncIterableIterator<Bytes> {
    return this.lines({ keepEnds: true });
  }

  override write(data: BytesLike, options?: CallOptions): Promise<number> {
    return this.#writer.write(data, options);
  }

  override writelines(lines: Iterable<BytesLike> | AsyncIterable<BytesLike>, options?: CallOptions): Promise<void> {
    return this.#writer.writelines(lines, options);
  }

  stat(options?: CallOptions): Promise<FileStatus> {
    return this.#writer.stat(options);
  }

  sync(options?: CallOptions): Promise<void> {
    return this.#writer.sync(options);
  }

  /** Flushes and ends the writing direction, so that the other side sees the end of its input. Reading goes on. */
  closeWrite(options?: CallOptions): Promise<void> {
    return this.#writer.raw === this.#reader.raw ? this.#writer.closeWrite(options) : this.#writer.close(options);
  }

  override flush(options?: CallOptions): Promise<void> {
    return this.#reader.closed || !this.#writer.closed ? this.#writer.flush(options) : Promise.resolve();
  }

  override close(options?: CallOptions): Promise<void> {
    return awaitBoth(
      () => this.#writer.close(options),
      () => this.#reader.close(options),
    );
  }
}
