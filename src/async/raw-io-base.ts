import { brand } from "../brand.js";
import { overrides } from "../engine/capabilities.js";
import { readFully, readIntoBy, readOnce } from "../engine/derived.js";
import { labelOf, unsupported } from "../engine/messages.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { type CallOptions, optional, type Size } from "./call-options.js";
import { AsyncIOBase, runOn } from "./io-base.js";

/**
 * Unbuffered bytes: a call makes one attempt, and may come short. A subclass needs only `readable` and `readinto`, or
 * `writable` and `write`; the layers always pass it a `Uint8Array`, and lose nothing if it ignores `signal`.
 */
export class AsyncRawIOBase extends AsyncIOBase {
  /** At most `size` bytes, or with no size all that is left. Empty at the end of the stream. */
  read(size?: Size, options?: CallOptions): Promise<Bytes | null> {
    const [wanted, call] = optional(size, options);
    return runOn(this, "read", readOnce(this, wanted), call);
  }

  /** All that is left, or all that has arrived if the stream would block. */
  readall(options?: CallOptions): Promise<Bytes | null> {
    return runOn(this, "read", readFully(this, Infinity, true), options);
  }

  /** Reads into `target`, and gives the count: 0 at the end of the stream. */
  async readinto(target: BytesLike, options?: CallOptions): Promise<number | null> {
    if (!overrides(this, "read", AsyncRawIOBase)) throw unsupported(labelOf(this), "readinto");
    return runOn(this, "read", readIntoBy(this, "read", target), options);
  }

  /** Writes some of `data`, and gives how many bytes were taken. */
  write(data: BytesLike, options?: CallOptions): Promise<number | null>;
  async write(): Promise<number | null> {
    throw unsupported(labelOf(this), "write");
  }
}
brand(AsyncRawIOBase, "AsyncRawIOBase");
