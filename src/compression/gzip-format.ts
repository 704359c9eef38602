// The framing of a gzip member, as in RFC 1952.
import { crc32 } from "node:zlib";
import { OSError } from "../errors.js";

/** The input is not gzip, is damaged, or stops short. All the data before the fault has been delivered. */
export class BadGzipFile extends OSError {
  override name = "BadGzipFile";
  protected static override defaultCode = "ERR_BAD_GZIP";
}

export const TRAILER_BYTES = 8;

const MAGIC = [0x1f, 0x8b];
const DEFLATE = 8;
const UNKNOWN_SYSTEM = 255;
const [HAS_CHECK, HAS_EXTRA, HAS_NAME, HAS_COMMENT, RESERVED] = [2, 4, 8, 16, 0xe0];

/** Far more than any real name and comment, so that a header without an end cannot fill the memory. */
const LONGEST_HEADER = 1 << 20;

/** It has no name and no time, so that the same data gives the same file. */
export const HEADER: Uint8Array = Uint8Array.of(...MAGIC, DEFLATE, 0, 0, 0, 0, 0, 0, UNKNOWN_SYSTEM);

/** The length of the header that `bytes` begin with; `null` if only more bytes can tell; or else what is wrong. */
export function measureHeader(bytes: Uint8Array): number | null | string {
  if (MAGIC.some((byte, index) => index < bytes.length && bytes[index] !== byte)) return "there is no gzip header";
  if (bytes.length < HEADER.length) return null;
  const flags = bytes[3];
  if (bytes[2] !== DEFLATE || flags & RESERVED) return "the header names an unknown method or flag";
  let length = HEADER.length;
  if (flags & HAS_EXTRA) length += 2 + (bytes[length] | (bytes[length + 1] << 8));
  for (const field of [HAS_NAME, HAS_COMMENT]) if (flags & field) length = bytes.indexOf(0, length) + 1 || Infinity;
  if (flags & HAS_CHECK) length += 2;
  if (Math.min(length, bytes.length) > LONGEST_HEADER) return "the header does not end";
  if (length > bytes.length) return null;
  const isSound =
    !(flags & HAS_CHECK) ||
    (crc32(bytes.subarray(0, length - 2)) & 0xffff) === (bytes[length - 2] | (bytes[length - 1] << 8));
  return isSound ? length : "the header's checksum is wrong";
}

/** The checksum and the size of a member's data so far. */
export class Digest {
  size = 0;
  #crc = 0;

  add(bytes: Uint8Array): void {
    this.#crc = crc32(bytes, this.#crc);
    this.size += bytes.length;
  }

  trailer(): Uint8Array {
    const view = new DataView(new ArrayBuffer(TRAILER_BYTES));
    view.setUint32(0, this.#crc, true);
    view.setUint32(4, this.size % 2 ** 32, true);
    return new Uint8Array(view.buffer);
  }
}
