import { AsyncReadableLayer } from "../async/buffered.js";
import type { AsyncBinaryIO } from "../async/buffered-layer.js";
import type { CallOptions } from "../async/call-options.js";
import { DRIVER } from "../engine/base-driver.js";
import type { AsyncByteStream } from "../engine/types.js";
import { CompressionEngine } from "./compression-engine.js";
import type { GzipMode, GzipOptions } from "./options.js";

/**
 * The data of a gzip stream of either stack, as an asynchronous buffered binary stream. The work is done in the thread
 * pool. `close` writes the trailer. The `compression` option makes this layer for the other formats too.
 */
export class AsyncGzipFile<Inner extends AsyncByteStream = AsyncBinaryIO> extends AsyncReadableLayer<Inner> {
  /** With no `mode`, it reads if `stream` can be read, and otherwise writes. */
  constructor(stream: Inner, mode?: GzipMode, options?: GzipOptions);
  constructor(stream: Inner, options: GzipOptions);
  constructor(stream: Inner, second?: unknown, third?: GzipOptions) {
    super(new CompressionEngine(stream, second, third, true, new.target.name));
  }

  /** The time in the last gzip header that was read or is to be written, in seconds since 1970; `null` before any. */
  get mtime(): number | null {
    return (this[DRIVER].engine as CompressionEngine).mtime;
  }

  /** On a socket: writes the trailer and ends the writing direction, so that the other side sees the end of its input. */
  closeWrite(options?: CallOptions): Promise<void> {
    return this[DRIVER].run(this[DRIVER].engine.closeWrite(), options);
  }
}
