import { brand } from "../brand.js";
import { overrides } from "../engine/capabilities.js";
import { readFully, readIntoBy, readOnce } from "../engine/derived.js";
import { labelOf, unsupported } from "../engine/messages.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { IOBase, runOn } from "./io-base.js";

/**
 * Unbuffered bytes: a call makes one attempt, may come short, and returns `null` if it would block.
 * A subclass needs only `readable` and `readinto`, or `writable` and `write`; the layers always pass it a `Uint8Array`.
 */
export class RawIOBase extends IOBase {
  /** At most `size` bytes, or with no size all that is left. Empty at the end of the stream. */
  read(size?: number | null): Bytes | null {
    return runOn(this, readOnce(this, size));
  }

  /** All that is left, or all that has arrived if the stream would block. */
  readall(): Bytes | null {
    return runOn(this, readFully(this, Infinity, true));
  }

  /** Reads into `target`, and returns the count: 0 at the end of the stream. */
  readinto(target: BytesLike): number | null {
    if (!overrides(this, "read", RawIOBase)) throw unsupported(labelOf(this), "readinto");
    return runOn(this, readIntoBy(this, "read", target));
  }

  /** Writes some of `data`, and returns how many bytes were taken. */
  write(data: BytesLike): number | null;
  write(): number | null {
    throw unsupported(labelOf(this), "write");
  }
}
brand(RawIOBase, "RawIOBase");
