import { promisify } from "node:util";
import { deflateRaw, deflateRawSync } from "node:zlib";
import { AsyncReadableLayer } from "../async/buffered.js";
import type { AsyncBinaryIO } from "../async/buffered-layer.js";
import type { AsyncByteStream, ByteStream } from "../engine/types.js";
import { isExiting } from "../host/cleanup.js";
import { type BinaryIO, ReadableLayer } from "../sync/buffered.js";
import { GzipEngine, type Pace } from "./gzip-engine.js";
import type { GzipMode, GzipOptions } from "./options.js";

const BLOCKING: Pace = { deflate: deflateRawSync, pause() {} };

const YIELDING: Pace = {
  deflate: (bytes, options) => (isExiting() ? deflateRawSync : promisify(deflateRaw))(bytes, options),
  pause: () => new Promise((resolve) => setImmediate(resolve)),
};

/** The data of a gzip stream, as a buffered binary stream. `close` writes the trailer, and so does exit. */
export class GzipFile<Inner extends ByteStream = BinaryIO> extends ReadableLayer<Inner> {
  /** With no `mode`, it reads if `stream` can be read, and otherwise writes. */
  constructor(stream: Inner, mode?: GzipMode, options?: GzipOptions);
  constructor(stream: Inner, options: GzipOptions);
  constructor(stream: Inner, second?: unknown, third?: GzipOptions) {
    super(new GzipEngine(stream, second, third, BLOCKING, new.target.name));
  }
}

/** The data of a gzip stream of either stack, as an asynchronous buffered binary stream. `close` writes the trailer. */
export class AsyncGzipFile<Inner extends AsyncByteStream = AsyncBinaryIO> extends AsyncReadableLayer<Inner> {
  /** With no `mode`, it reads if `stream` can be read, and otherwise writes. */
  constructor(stream: Inner, mode?: GzipMode, options?: GzipOptions);
  constructor(stream: Inner, options: GzipOptions);
  constructor(stream: Inner, second?: unknown, third?: GzipOptions) {
    super(new GzipEngine(stream, second, third, YIELDING, new.target.name));
  }
}
