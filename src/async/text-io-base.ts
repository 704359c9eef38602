import { brand } from "../brand.js";
import { labelOf, unsupported } from "../engine/messages.js";
import type { AsyncByteStream, NewlinesSeen, TextPosition } from "../engine/types.js";
import { asText } from "../support/arguments.js";
import type { CallOptions, Size } from "./call-options.js";
import { AsyncIOBase } from "./io-base.js";

/** Text. Sizes count code points. A subclass needs only `readable` and `read`, or `writable` and `write`. */
export class AsyncTextIOBase extends AsyncIOBase<string, TextPosition> {
  /** The name of the encoding, if there are bytes underneath. */
  get encoding(): string | null {
    return null;
  }

  /** The name of the error handler, if there are bytes underneath. */
  get errors(): string | null {
    return null;
  }

  /** The kinds of line end met so far, where `newline` is `null` or `""`. */
  get newlines(): NewlinesSeen {
    return null;
  }

  /** `size` characters, or with no size all that is left. Comes short only at the end of the stream. */
  read(size?: Size, options?: CallOptions): Promise<string>;
  async read(): Promise<string> {
    throw unsupported(labelOf(this), "read");
  }

  /** Takes all of `text` and gives its length. If it rejects, it took nothing, or the error's `charactersWritten`. */
  write(text: string, options?: CallOptions): Promise<number>;
  async write(): Promise<number> {
    throw unsupported(labelOf(this), "write");
  }

  /** Writes `text` and a line end in one `write`, and gives their length. */
  writeline(text = "", options?: CallOptions): Promise<number> {
    return typeof text === "string"
      ? this.write(`${text}\n`, options)
      : (async () => asText(text, "the text").length)();
  }

  /** Flushes, hands read-ahead back, and gives the binary stream. This layer is unusable afterwards. */
  detach(options?: CallOptions): Promise<AsyncByteStream>;
  async detach(): Promise<AsyncByteStream> {
    throw unsupported(labelOf(this), "detach");
  }
}
brand(AsyncTextIOBase, "AsyncTextIOBase");
