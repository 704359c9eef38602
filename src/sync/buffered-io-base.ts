import { brand } from "../brand.js";
import { overrides } from "../engine/capabilities.js";
import { readExactly, readFully, readIntoBy, readUntil } from "../engine/derived.js";
import { labelOf, unsupported } from "../engine/messages.js";
import type { ByteStream } from "../engine/types.js";
import { asSize, type Bytes, type BytesLike } from "../support/arguments.js";
import { IOBase, runOn } from "./io-base.js";

/**
 * Buffered bytes: a call does all that it is asked, or throws and consumes nothing.
 * A subclass needs only `readable` and one of `read` and `readinto`, or `writable` and `write`.
 */
export class BufferedIOBase extends IOBase {
  /** `size` bytes, or with no size all that is left. Comes short only at the end of the stream. */
  read(size?: number | null): Bytes {
    if (!overrides(this, "readinto", BufferedIOBase)) throw unsupported(labelOf(this), "read");
    return runOn(this, readFully(this, asSize(size), false)) as Bytes;
  }

  /** At most `size` bytes of what has arrived, with at most one read underneath. Empty at the end of the stream. */
  read1(size?: number | null): Bytes;
  read1(): Bytes {
    throw unsupported(labelOf(this), "read1");
  }

  /** Like `read`, but fills `target` and returns the count. */
  readinto(target: BytesLike): number {
    return runOn(this, readIntoBy(this, "read", target));
  }

  /** Like `read1`, but reads into `target` and returns the count. */
  readinto1(target: BytesLike): number {
    return runOn(this, readIntoBy(this, "read1", target));
  }

  /** Just `size` bytes. If the stream ends first, throws `IncompleteReadError` and consumes nothing. */
  readexactly(size: number): Bytes {
    return runOn(this, readExactly(this, size));
  }

  /** The bytes up to and including `delimiter`. If there is none, throws `IncompleteReadError` and consumes nothing. */
  readuntil(delimiter: BytesLike | string): Bytes {
    return runOn(this, readUntil(this, delimiter));
  }

  /** Takes all of `data` and returns its length. If it throws, it took nothing, or the error's `charactersWritten`. */
  write(data: BytesLike): number;
  write(): number {
    throw unsupported(labelOf(this), "write");
  }

  /** Flushes, hands read-ahead back, and returns the raw stream. This layer is unusable afterwards. */
  detach(): ByteStream {
    throw unsupported(labelOf(this), "detach");
  }
}
brand(BufferedIOBase, "BufferedIOBase");
