import { DRIVER } from "../engine/base-driver.js";
import { StringEngine } from "../engine/text/string-engine.js";
import type { Newline } from "../engine/types.js";
import type { Driver } from "./driver.js";
import { TextStream } from "./text-stream.js";

/** Text in memory, to read, write and seek like a file. Positions count code points. */
export class StringIO extends TextStream<number> {
  /** @internal */
  declare readonly [DRIVER]: Driver<StringEngine>;

  /** Starts at position 0 of `initial`. `newline` is `"\n"` by default, which translates nothing. */
  constructor(initial?: string | null, options?: { newline?: Newline | undefined }) {
    super(new StringEngine(initial, options), StringIO.prototype);
  }

  /** Always `false`: there is nothing to flush. */
  get lineBuffering(): boolean {
    return false;
  }

  /** All the text, wherever the position is. */
  getvalue(): string {
    return this[DRIVER].engine.content();
  }
}
