import { brand } from "../brand.js";
import { overrides } from "../engine/capabilities.js";
import { readExactly, readFully, readIntoBy, readUntil } from "../engine/derived.js";
import { labelOf, unsupported } from "../engine/messages.js";
import type { AsyncByteStream } from "../engine/types.js";
import { asSize, type Bytes, type BytesLike } from "../support/arguments.js";
import { type CallOptions, optional, type Size } from "./call-options.js";
import { AsyncIOBase, runOn } from "./io-base.js";

/**
 * Buffered bytes: a call does all that it is asked, or rejects and consumes nothing.
 * A subclass needs only `readable` and one of `read` and `readinto`, or `writable` and `write`.
 */
export class AsyncBufferedIOBase extends AsyncIOBase {
  /** `size` bytes, or with no size all that is left. Comes short only at the end of the stream. */
  async read(size?: Size, options?: CallOptions): Promise<Bytes> {
    if (!overrides(this, "readinto", AsyncBufferedIOBase)) throw unsupported(labelOf(this), "read");
    const [wanted, call] = optional(size, options);
    return runOn(this, "read", readFully(this, asSize(wanted), false), call) as Promise<Bytes>;
  }

  /** At most `size` bytes of what has arrived, with at most one read underneath. Empty at the end of the stream. */
  read1(size?: Size, options?: CallOptions): Promise<Bytes>;
  async read1(): Promise<Bytes> {
    throw unsupported(labelOf(this), "read1");
  }

  /** Like `read`, but fills `target` and gives the count. */
  readinto(target: BytesLike, options?: CallOptions): Promise<number> {
    return runOn(this, "read", readIntoBy(this, "read", target), options);
  }

  /** Like `read1`, but reads into `target` and gives the count. */
  readinto1(target: BytesLike, options?: CallOptions): Promise<number> {
    return runOn(this, "read", readIntoBy(this, "read1", target), options);
  }

  /** Just `size` bytes. If the stream ends first, rejects with `IncompleteReadError` and consumes nothing. */
  readexactly(size: number, options?: CallOptions): Promise<Bytes> {
    return runOn(this, "read", readExactly(this, size), options);
  }

  /** The bytes up to and including `delimiter`. If there is none, rejects with `IncompleteReadError`. */
  readuntil(delimiter: BytesLike | string, options?: CallOptions): Promise<Bytes> {
    return runOn(this, "read", readUntil(this, delimiter), options);
  }

  /** Takes all of `data` and gives its length. If it rejects, it took nothing, or the error's `charactersWritten`. */
  write(data: BytesLike, options?: CallOptions): Promise<number>;
  async write(): Promise<number> {
    throw unsupported(labelOf(this), "write");
  }

  /** Flushes, hands read-ahead back, and gives the raw stream. This layer is unusable afterwards. */
  detach(options?: CallOptions): Promise<AsyncByteStream>;
  async detach(): Promise<AsyncByteStream> {
    throw unsupported(labelOf(this), "detach");
  }
}
brand(AsyncBufferedIOBase, "AsyncBufferedIOBase");
