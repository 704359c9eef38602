import { DRIVER } from "../engine/base-driver.js";
import type { BinaryEngine, RunTask } from "../engine/binary/binary-engine.js";
import { CAPABILITIES, type Capabilities, hasOwnLines, overrides } from "../engine/capabilities.js";
import { drive, type Task } from "../engine/task.js";
import type { AsyncByteStream, ByteStream, FileLayer, FileStatus, StreamName } from "../engine/types.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { snapshot } from "../support/bytes.js";
import { AsyncBufferedIOBase } from "./buffered-io-base.js";
import { type CallOptions, optional, type Size } from "./call-options.js";
import type { AsyncIOBase, AsyncLineOptions } from "./io-base.js";
import { AsyncLayerDriver } from "./layer-driver.js";
import { LineBatches } from "./line-iterator.js";
import { RacingPort } from "./racing-port.js";

/** Any of our asynchronous binary streams, raw or buffered. */
export interface AsyncBinaryIO extends AsyncIOBase {
  read(size?: Size, options?: CallOptions): Promise<Uint8Array | null>;
  readinto(target: BytesLike, options?: CallOptions): Promise<number | null>;
  write(data: BytesLike, options?: CallOptions): Promise<number | null>;
}

class BinaryDriver extends AsyncLayerDriver<Bytes, BinaryEngine> {
  /** The same engine behind synchronous calls, for a text layer that must finish its output at exit. */
  blockingWriter(): ByteStream | null {
    const { engine } = this;
    const port = this.blockingPort();
    if (port === null) return null;
    const run = <T>(task: Task<T>): T => drive(task, port);
    const writer = {
      write: (bytes: Uint8Array) => run(engine.write(bytes)),
      seek: (offset: number, whence: number) => run(engine.seek(offset, whence)),
      flush: () => run(engine.flush()),
    };
    return Object.assign(writer, { [CAPABILITIES]: engine.capabilities(writer, run, {}) });
  }
}

/** A buffer over a raw stream of either stack. */
export class AsyncBufferedLayer<Raw extends AsyncByteStream> extends AsyncBufferedIOBase implements FileLayer {
  /** @internal */
  readonly [DRIVER]: BinaryDriver;
  /** @internal */
  readonly [CAPABILITIES]: Capabilities;

  /** @internal */
  protected constructor(engine: BinaryEngine) {
    super();
    const driver = new BinaryDriver(engine, RacingPort);
    const run: RunTask = (task, signal) => (signal ? driver.runWrite(task, { signal }) : driver.run(task));
    this[DRIVER] = driver;
    this[CAPABILITIES] = engine.capabilities(AsyncBufferedLayer.prototype, run, driver);
    if (engine.canWrite) driver.watch(this);
  }

  /** The stream under the buffer; `null` after `detach`. */
  get raw(): Raw {
    return this[DRIVER].engine.innerOrNull as Raw;
  }

  override get closed(): boolean {
    return this[DRIVER].engine.closed;
  }

  override readable(): boolean {
    return this[DRIVER].engine.opened().canRead;
  }

  override writable(): boolean {
    return this[DRIVER].engine.opened().canWrite;
  }

  override seekable(): boolean {
    return this[DRIVER].engine.opened().canSeek;
  }

  override isatty(): boolean {
    return this[DRIVER].engine.isatty();
  }

  override fileno(): number {
    return this[DRIVER].engine.fileno();
  }

  get name(): StreamName | undefined {
    return this[DRIVER].engine.attached().inner.name;
  }

  get mode(): string | undefined {
    return this[DRIVER].engine.mode;
  }

  get path(): string | null {
    return this[DRIVER].engine.attached().inner.path ?? null;
  }

  override read(size?: Size, options?: CallOptions): Promise<Bytes> {
    return this[DRIVER].read(size, options);
  }

  override readline(size?: Size, options?: CallOptions): Promise<Bytes> {
    return this[DRIVER].readline(size, options);
  }

  override readlines(hint?: Size, options?: CallOptions): Promise<Bytes[]> {
    return hasOwnLines(this)
      ? (super.readlines(hint, options) as Promise<Bytes[]>)
      : this[DRIVER].readlines(hint, options);
  }

  override lines(options?: AsyncLineOptions<Uint8Array>): AsyncIterableIterator<Bytes> {
    return hasOwnLines(this, options)
      ? (super.lines(options) as AsyncIterableIterator<Bytes>)
      : this[DRIVER].lines(this, options);
  }

  override batches(options?: AsyncLineOptions<Uint8Array>): AsyncIterableIterator<Bytes[]> {
    return new LineBatches(this.lines(options));
  }

  /** Iterates lines with their ends. `break` leaves the stream open at the next line. */
  override [Symbol.asyncIterator](): AsyncIterableIterator<Bytes> {
    return this.lines({ keepEnds: true });
  }

  override write(data: BytesLike, options?: CallOptions): Promise<number> {
    return this[DRIVER].write(data, options);
  }

  override writelines(lines: Iterable<BytesLike> | AsyncIterable<BytesLike>, options?: CallOptions): Promise<void> {
    if (overrides(this, "write", AsyncBufferedLayer)) return super.writelines(lines, options);
    return this[DRIVER].writelines(this, lines, options);
  }

  override seek(offset: number, whence?: number | CallOptions, options?: CallOptions): Promise<number> {
    return this[DRIVER].seek(offset, whence, options) as Promise<number>;
  }

  override tell(options?: CallOptions): Promise<number> {
    return this[DRIVER].tell(options) as Promise<number>;
  }

  override truncate(size?: Size, options?: CallOptions): Promise<number> {
    return this[DRIVER].truncate(size, options);
  }

  override flush(options?: CallOptions): Promise<void> {
    return this[DRIVER].run(this[DRIVER].engine.flush(), options);
  }

  stat(options?: CallOptions): Promise<FileStatus> {
    return this[DRIVER].run(this[DRIVER].engine.stat(), options);
  }

  sync(options?: CallOptions): Promise<void> {
    return this[DRIVER].run(this[DRIVER].engine.sync(), options);
  }

  override close(options?: CallOptions): Promise<void> {
    return this[DRIVER].close(options);
  }

  override read1(size?: Size, options?: CallOptions): Promise<Bytes> {
    const [wanted, call] = optional(size, options);
    return this[DRIVER].runRead(this[DRIVER].engine.read1(wanted), call);
  }

  override async readinto(target: BytesLike, options?: CallOptions): Promise<number> {
    const { engine } = this[DRIVER];
    return (
      (options ? undefined : engine.tryReadinto(target)) ??
      this[DRIVER].runRead(engine.readinto(target, false), options)
    );
  }

  override readinto1(target: BytesLike, options?: CallOptions): Promise<number> {
    return this[DRIVER].runRead(this[DRIVER].engine.readinto(target, true), options);
  }

  override async readexactly(size: number, options?: CallOptions): Promise<Bytes> {
    const { engine } = this[DRIVER];
    return (options ? undefined : engine.tryRead(size)) ?? this[DRIVER].runRead(engine.readexactly(size), options);
  }

  override readuntil(delimiter: BytesLike | string, options?: CallOptions): Promise<Bytes> {
    return this[DRIVER].runRead(this[DRIVER].engine.readuntil(snapshot(delimiter)), options);
  }

  override detach(options?: CallOptions): Promise<Raw> {
    return this[DRIVER].detach(options) as Promise<Raw>;
  }
}
