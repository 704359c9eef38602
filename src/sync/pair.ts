import { CAPABILITIES, type Capabilities, pairCapabilities } from "../engine/capabilities.js";
import { callBoth } from "../engine/task.js";
import type {
  BufferOptions,
  ByteStream,
  FileLayer,
  FileStatus,
  LineOptions,
  Lines,
  StreamName,
} from "../engine/types.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { BufferedReader, BufferedWriter } from "./buffered.js";
import { BufferedIOBase } from "./buffered-io-base.js";

/** Two one-way streams as one, such as the ends of two pipes. It cannot seek, and the directions never touch. */
export class BufferedRWPair extends BufferedIOBase implements FileLayer {
  /** @internal */
  readonly [CAPABILITIES]: Capabilities;
  readonly #reader: BufferedReader<ByteStream>;
  readonly #writer: BufferedWriter<ByteStream>;

  /** `reader` and `writer` may be one stream. */
  constructor(reader: ByteStream, writer: ByteStream, options?: BufferOptions) {
    super();
    this.#reader = new BufferedReader(reader, options);
    this.#writer = new BufferedWriter(writer, options);
    this[CAPABILITIES] = pairCapabilities(BufferedRWPair.prototype, this.#reader, this.#writer);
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

  override read(size?: number | null): Bytes {
    return this.#reader.read(size);
  }

  override read1(size?: number | null): Bytes {
    return this.#reader.read1(size);
  }

  override readinto(target: BytesLike): number {
    return this.#reader.readinto(target);
  }

  override readinto1(target: BytesLike): number {
    return this.#reader.readinto1(target);
  }

  override readexactly(size: number): Bytes {
    return this.#reader.readexactly(size);
  }

  override readuntil(delimiter: BytesLike | string): Bytes {
    return this.#reader.readuntil(delimiter);
  }

  override readline(size?: number | null): Bytes {
    return this.#reader.readline(size);
  }

  override readlines(hint?: number | null): Bytes[] {
    return this.#reader.readlines(hint);
  }

  override lines(options?: LineOptions): Lines<Bytes> {
    return this.#reader.lines(options);
  }

  /** Up to `size` of the next bytes, which stay unread. Reads at most once, so it may come short. */
  peek(size?: number | null): Bytes {
    return this.#reader.peek(size);
  }

  /** Makes `data` the next bytes to be read. */
  unread(data: BytesLike): void {
    this.#reader.unread(data);
  }

  override write(data: BytesLike): number {
    return this.#writer.write(data);
  }

  /** Iterates lines with their ends. `break` leaves the stream open at the next line. */
  override [Symbol.iterator](): IterableIterator<Bytes> {
    return this.lines({ keepEnds: true });
  }

  override writelines(lines: Iterable<BytesLike>): void {
    this.#writer.writelines(lines);
  }

  stat(): FileStatus {
    return this.#writer.stat();
  }

  sync(): void {
    this.#writer.sync();
  }

  override flush(): void {
    this.#writer.flush();
  }

  override close(): void {
    callBoth(
      () => this.#writer.close(),
      () => this.#reader.close(),
    );
  }
}
