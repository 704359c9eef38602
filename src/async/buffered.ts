import { DRIVER } from "../engine/base-driver.js";
import { BufferedEngine } from "../engine/binary/buffered-engine.js";
import type { AsyncByteStream, BufferOptions } from "../engine/types.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { snapshot } from "../support/bytes.js";
import { type AsyncBinaryIO, AsyncBufferedLayer } from "./buffered-layer.js";
import { type CallOptions, optional, type Size } from "./call-options.js";

/** A buffer that can be read. */
export class AsyncReadableLayer<Raw extends AsyncByteStream> extends AsyncBufferedLayer<Raw> {
  /** Up to `size` of the next bytes, which stay unread. Reads at most once, so it may come short. */
  peek(size?: Size, options?: CallOptions): Promise<Bytes> {
    const [wanted, call] = optional(size, options);
    return this[DRIVER].runRead(this[DRIVER].engine.peek(wanted), call);
  }

  /** Makes `data` the next bytes to be read. The position moves back by their length, and a seek drops them. */
  unread(data: BytesLike, options?: CallOptions): Promise<void> {
    return this[DRIVER].runRead(this[DRIVER].engine.unread(snapshot(data)), options);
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
