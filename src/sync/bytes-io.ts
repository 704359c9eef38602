import { BytesEngine } from "../engine/binary/bytes-engine.js";
import { INTERNALS } from "../engine/internals.js";
import type { BytesLike } from "../support/arguments.js";
import { BinaryStream } from "./binary-stream.js";
import { DRIVER, Driver } from "./driver.js";

/** Bytes in memory, to read, write and seek like a file. */
export class BytesIO extends BinaryStream {
  readonly #engine: BytesEngine;

  /** Starts at position 0 of a copy of `initial`. */
  constructor(initial?: BytesLike | null) {
    super();
    this.#engine = new BytesEngine(initial);
    this[DRIVER] = new Driver(this.#engine);
    this[INTERNALS] = {
      stock: BytesIO.prototype,
      openFlag: this.#engine.openFlag,
      readAhead: this.#engine,
    };
  }

  /** A copy of all the content, wherever the position is. */
  getvalue(): Uint8Array {
    return this.#engine.content().slice();
  }

  /** A view of the content itself. It is live until the stream is resized or closed. */
  getbuffer(): Uint8Array {
    return this.#engine.expose();
  }

  /** Up to `size` of the next bytes, which stay unread. */
  peek(size?: number | null): Uint8Array {
    return this[DRIVER].run(this.#engine.peek(size));
  }
}
