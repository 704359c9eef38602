import { DRIVER } from "../engine/base-driver.js";
import type { ByteStream } from "../engine/types.js";
import { type BinaryIO, ReadableLayer } from "../sync/buffered.js";
import { CompressionEngine } from "./compression-engine.js";
import type { GzipMode, GzipOptions } from "./options.js";

/**
 * The data of a gzip stream, as a buffered binary stream. `close` writes the trailer, and so does exit. The
 * `compression` option makes this layer for the other formats too.
 */
export class GzipFile<Inner extends ByteStream = BinaryIO> extends ReadableLayer<Inner> {
  /** With no `mode`, it reads if `stream` can be read, and otherwise writes. */
  constructor(stream: Inner, mode?: GzipMode, options?: GzipOptions);
  constructor(stream: Inner, options: GzipOptions);
  constructor(stream: Inner, second?: unknown, third?: GzipOptions) {
    super(new CompressionEngine(stream, second, third, false, new.target.name));
  }

  /** The time in the last gzip header that was read or is to be written, in seconds since 1970; `null` before any. */
  get mtime(): number | null {
    return (this[DRIVER].engine as CompressionEngine).mtime;
  }
}
