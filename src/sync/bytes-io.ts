import { DRIVER } from "../engine/base-driver.js";
import { BytesEngine } from "../engine/binary/bytes-engine.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { BinaryStream } from "./binary-stream.js";
import type { Driver } from "./driver.js";

/** Bytes in memory, to read, write and seek like a file. */
export class BytesIO extends BinaryStream {
  /** @internal */
  declare readonly [DRIVER]: Driver<BytesEngine>;

  /** Starts at position 0 of a copy of `initial`. */
  constructor(initial?: BytesLike | null) {
    super(new BytesEngine(initial), BytesIO.prototype);
  }

  /** A copy of all the content, wherever the position is. */
  getvalue(): Bytes {
    return this[DRIVER].engine.content().slice();
  }

  /** A view of the content itself. It is live until the stream is resized or closed. */
  getbuffer(): Bytes {
    return this[DRIVER].engine.expose();
  }

  /** Up to `size` of the next bytes, which stay unread. */
  peek(size?: number | null): Bytes {
    return this[DRIVER].run(this[DRIVER].engine.peek(size));
  }
}
