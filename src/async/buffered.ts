import type { LayerEngine } from "../engine/binary/binary-engine.js";
import { BufferedEngine } from "../engine/binary/buffered-engine.js";
import { INTERNALS, type Internals } from "../engine/internals.js";
import type { Task } from "../engine/task.js";
import type { AsyncByteStream, BufferOptions, ByteStream } from "../engine/types.js";
import type { BytesLike } from "../support/arguments.js";
import { DRIVER, drive } from "../sync/driver.js";
import type { ClassOf } from "../sync/facts.js";
import { AsyncBufferedIOBase } from "./buffered-io-base.js";
import { type CallOptions, optional } from "./call-options.js";
import { AsyncDriver } from "./driver.js";
import type { AsyncIOBase } from "./io-base.js";
import { type AsyncForwarded, snapshot, withAsyncEngine } from "./mixins.js";

/** Any of our asynchronous binary streams, raw or buffered. */
export interface AsyncBinaryIO extends AsyncIOBase {
  read(size?: number | null | CallOptions, options?: CallOptions): Promise<Uint8Array | null>;
  readinto(target: BytesLike, options?: CallOptions): Promise<number | null>;
  write(data: BytesLike, options?: CallOptions): Promise<number | null>;
}

/** The same engine behind synchronous calls, for a text layer that must finish its output at exit. */
function blockingWriter(driver: AsyncDriver<LayerEngine>): ByteStream | null {
  const { engine } = driver;
  const port = driver.blockingPort();
  if (port === null) return null;
  const run = <T>(task: Task<T>): T => drive(task, port);
  const twin = {
    write: (bytes: Uint8Array) => run(engine.write(bytes)),
    seek: (offset: number, whence: number) => run(engine.seek(offset, whence)),
    flush: () => run(engine.flush()),
  };
  return Object.assign(twin, { [INTERNALS]: engine.internals(twin, run) });
}

const Base: ClassOf<AsyncBufferedIOBase & AsyncForwarded> = withAsyncEngine(AsyncBufferedIOBase);

/** A buffer over a raw stream of either stack. */
export class AsyncBufferedLayer<Raw extends AsyncByteStream> extends Base {
  /** @internal */
  declare [DRIVER]: AsyncDriver<LayerEngine>;
  /** @internal */
  declare [INTERNALS]: Internals;

  /** @internal */
  protected constructor(engine: LayerEngine) {
    super();
    const driver = new AsyncDriver(engine);
    this[DRIVER] = driver;
    this[INTERNALS] = {
      ...engine.internals(AsyncBufferedLayer.prototype, (task, signal) =>
        signal ? driver.write(task, { signal }) : driver.run(task),
      ),
      blockingWriter: () => blockingWriter(driver),
      writeDriver: driver,
      isFailureKnown: () => driver.isFailureKnown,
    };
    if (engine.canWrite) driver.watch(this);
  }

  /** The stream under the buffer; `null` after `detach`. */
  get raw(): Raw {
    return this[DRIVER].engine.innerOrNull as Raw;
  }

  override read1(size?: number | null | CallOptions, options?: CallOptions): Promise<Uint8Array> {
    const [wanted, call] = optional(size, options);
    return this[DRIVER].read(this[DRIVER].engine.read1(wanted), call);
  }

  override async readinto(target: BytesLike, options?: CallOptions): Promise<number> {
    const { engine } = this[DRIVER];
    return (
      (options ? undefined : engine.tryReadinto(target)) ?? this[DRIVER].read(engine.readinto(target, false), options)
    );
  }

  override readinto1(target: BytesLike, options?: CallOptions): Promise<number> {
    return this[DRIVER].read(this[DRIVER].engine.readinto(target, true), options);
  }

  override async readexactly(size: number, options?: CallOptions): Promise<Uint8Array> {
    const { engine } = this[DRIVER];
    return (options ? undefined : engine.tryRead(size)) ?? this[DRIVER].read(engine.readexactly(size), options);
  }

  override readuntil(delimiter: BytesLike, options?: CallOptions): Promise<Uint8Array> {
    return this[DRIVER].read(this[DRIVER].engine.readuntil(snapshot(delimiter)), options);
  }

  override detach(options?: CallOptions): Promise<Raw> {
    return super.detach(options) as Promise<Raw>;
  }
}

/** A buffer that can be read. */
export class AsyncReadableLayer<Raw extends AsyncByteStream> extends AsyncBufferedLayer<Raw> {
  /** Up to `size` of the next bytes, which stay unread. Reads at most once, so it may come short. */
  peek(size?: number | null | CallOptions, options?: CallOptions): Promise<Uint8Array> {
    const [wanted, call] = optional(size, options);
    return this[DRIVER].read(this[DRIVER].engine.peek(wanted), call);
  }

  /** Makes `data` the next bytes to be read. The position moves back by their length, and a seek drops them. */
  unread(data: BytesLike, options?: CallOptions): Promise<void> {
    return this[DRIVER].read(this[DRIVER].engine.unread(snapshot(data)), options);
  }
}

/** Reads a raw stream in large pieces, and hands out small ones. */
export class AsyncBufferedReader<Raw extends AsyncByteStream = AsyncBinaryIO> extends AsyncReadableLayer<Raw> {
  constructor(raw: Raw, options?: BufferOptions) {
    super(new BufferedEngine(raw, "read", options, new.target.name));
  }
}

/** Gathers small writes into large ones. A write waits while the buffer is full, which is the backpressure. */
export class AsyncBufferedWriter<Raw extends AsyncByteStream = AsyncBinaryIO> extends AsyncBufferedLayer<Raw> {
  constructor(raw: Raw, options?: BufferOptions) {
    super(new BufferedEngine(raw, "write", options, new.target.name));
  }

  /** On a socket: flushes and ends the writing direction, so that the other side sees the end of its input. */
  closeWrite(options?: CallOptions): Promise<void> {
    return this[DRIVER].run(this[DRIVER].engine.closeWrite(), options);
  }
}

/** Reads and writes a seekable raw stream, with one position for both. */
export class AsyncBufferedRandom<Raw extends AsyncByteStream = AsyncBinaryIO> extends AsyncReadableLayer<Raw> {
  constructor(raw: Raw, options?: BufferOptions) {
    super(new BufferedEngine(raw, "both", options, new.target.name));
  }
}
