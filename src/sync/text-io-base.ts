import { brand } from "../brand.js";
import { labelOf, unsupported } from "../engine/messages.js";
import type { ByteStream, NewlinesSeen, TextPosition } from "../engine/types.js";
import { asText } from "../support/arguments.js";
import { IOBase } from "./io-base.js";

/** Text. Sizes count code points. A subclass needs only `readable` and `read`, or `writable` and `write`. */
export class TextIOBase<Position extends TextPosition = TextPosition> extends IOBase<string, Position> {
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
  read(size?: number | null): string;
  read(): string {
    throw unsupported(labelOf(this), "read");
  }

  /** Takes all of `text` and returns its length. If it throws, it took nothing, or the error's `charactersWritten`. */
  write(text: string): number;
  write(): number {
    throw unsupported(labelOf(this), "write");
  }

  /** Writes `text` and a line end in one `write`, and returns their length. */
  writeline(text = ""): number {
    return this.write(`${asText(text, "the text")}\n`);
  }

  /** Flushes, hands read-ahead back, and returns the binary stream. This layer is unusable afterwards. */
  detach(): ByteStream {
    throw unsupported(labelOf(this), "detach");
  }
}
brand(TextIOBase, "TextIOBase");
