import { StringEngine } from "../engine/text/string-engine.js";
import type { Newline } from "../engine/types.js";
import { Driver } from "./driver.js";
import { attach, TextStream } from "./text-stream.js";

/** Text in memory, to read, write and seek like a file. Positions count code points. */
export class StringIO extends TextStream<number> {
  readonly #engine: StringEngine;

  /** Starts at position 0 of `initial`. `newline` is `"\n"` by default, which translates nothing. */
  constructor(initial?: string | null, options?: { newline?: Newline | undefined }) {
    super();
    this.#engine = new StringEngine(initial, options);
    attach(this, new Driver(this.#engine), StringIO.prototype);
  }

  /** All the text, wherever the position is. */
  getvalue(): string {
    return this.#engine.content();
  }
}
