import { DRIVER } from "../engine/base-driver.js";
import type { BinaryEngine } from "../engine/binary/binary-engine.js";
import { BufferedEngine } from "../engine/binary/buffered-engine.js";
import type { BufferOptions, ByteStream, FileLayer, FileStatus, StreamName } from "../engine/types.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { BinaryStream } from "./binary-stream.js";
import type { IOBase } from "./io-base.js";

/** Any of our synchronous binary streams, raw or buffered. */
export interface BinaryIO extends IOBase {
  read(size?: number | null): Uint8Array | null;
  readinto(target: BytesLike): number | null;
  write(data: BytesLike): number | null;
}

/** A buffer over a raw stream. */
export class BufferedLayer<Raw extends ByteStream> extends BinaryStream implements FileLayer {
  /** @internal */
  protected constructor(engine: BinaryEngine) {
    super(engine, BufferedLayer.prototype);
    if (engine.canWrite) this[DRIVER].watch(this);
  }

  /** The stream under the buffer; `null` after `detach`. */
  get raw(): Raw {
    return this[DRIVER].engine.innerOrNull as Raw;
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

  stat(): FileStatus {
    return this[DRIVER].run(this[DRIVER].engine.stat());
  }

  sync(): void {
    this[DRIVER].run(this[DRIVER].engine.sync());
  }

  override detach(): Raw {
    const driver = this[DRIVER];
    driver.run(driver.engine.detach());
    return driver.engine.inner as Raw;
  }
}

/** A buffer that can be read. */
export class ReadableLayer<Raw extends ByteStream> extends BufferedLayer<Raw> {
  /** Up to `size` of the next bytes, which stay unread. Reads at most once, so it may come short. */
  peek(size?: number | null): Bytes {
    return this[DRIVER].run(this[DRIVER].engine.peek(size));
  }

  /** Makes `data` the next bytes to be read. The position moves back by their length, and a seek drops them. */
  unread(data: BytesLike): void {
    this[DRIVER].run(this[DRIVER].engine.unread(data));
  }
}

/** Reads a raw stream in large pieces, and hands out small ones. */
export class BufferedReader<Raw extends ByteStream = BinaryIO> extends ReadableLayer<Raw> {
  constructor(raw: Raw, options?: BufferOptions) {
    super(new BufferedEngine(raw, "read", options, new.target.name));
  }
}

/** Gathers small writes into large ones. What it holds is flushed even if it is never closed. */
export class BufferedWriter<Raw extends ByteStream = BinaryIO> extends BufferedLayer<Raw> {
  constructor(raw: Raw, options?: BufferOptions) {
    super(new BufferedEngine(raw, "write", options, new.target.name));
  }
}

/** Reads and writes a seekable raw stream, with one position for both. */
export class BufferedRandom<Raw extends ByteStream = BinaryIO> extends ReadableLayer<Raw> {
  constructor(raw: Raw, options?: BufferOptions) {
    super(new BufferedEngine(raw, "both", options, new.target.name));
  }
}
