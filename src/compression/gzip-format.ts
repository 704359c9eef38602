// The framing of a gzip member, as in RFC 1952.
import { brand } from "../brand.js";
import type { Awaitable } from "../engine/types.js";
import { OSError } from "../errors.js";
import { concatBytes, matchesAt, NO_BYTES } from "../support/bytes.js";
import { agreesWith, type Encoder, type Ending, type Format, type Frame, numberAt, type Parsed } from "./format.js";
import { type Step, zlib } from "./zlib-handle.js";

/** The input is not gzip, is damaged, or stops short. All the data before the fault has been delivered. */
export class BadGzipFile extends OSError {
  override name = "BadGzipFile";
  protected static override defaultCode = "ERR_BAD_GZIP";
}

brand(BadGzipFile, "BadGzipFile");

const MAGIC = [0x1f, 0x8b];
const DEFLATE = 8;
const UNKNOWN_SYSTEM = 255;
const [HAS_CHECK, HAS_EXTRA, HAS_NAME, HAS_COMMENT, RESERVED] = [2, 4, 8, 16, 0xe0];
const [HEADER_BYTES, TRAILER_BYTES] = [10, 8];

/** Far more than any real name and comment, so that a header without an end cannot fill the memory. */
const LONGEST_HEADER = 1 << 20;

/** How far back deflate can refer. */
const HISTORY_BYTES = 32768;

/** An empty block that is marked as the last. */
const LAST_BLOCK = [3, 0];

/** The checksum and the size of a member's data so far. */
class Digest {
  #size = 0;
  #crc = 0;

  add(bytes: Uint8Array): void {
    if (bytes.length > 0) this.#crc = zlib().crc32(bytes, this.#crc);
    this.#size += bytes.length;
  }

  trailer(): number[] {
    return [...fourBytes(this.#crc), ...fourBytes(this.#size)];
  }
}

function fourBytes(value: number): number[] {
  return [0, 8, 16, 24].map((shift) => (value >>> shift) & 255);
}

function readHeader(bytes: Uint8Array): Parsed<Frame> {
  if (bytes.length < HEADER_BYTES) return null;
  const flags = bytes[3];
  if (bytes[2] !== DEFLATE || flags & RESERVED) return "the header names an unknown method or flag";
  let length = HEADER_BYTES;
  if (flags & HAS_EXTRA) length += 2 + (bytes[length] | (bytes[length + 1] << 8));
  for (const field of [HAS_NAME, HAS_COMMENT]) if (flags & field) length = bytes.indexOf(0, length) + 1 || Infinity;
  if (flags & HAS_CHECK) length += 2;
  if (Math.min(length, bytes.length) > LONGEST_HEADER) return "the header does not end";
  if (length > bytes.length) return null;
  if (flags & HAS_CHECK && (zlib().crc32(bytes.subarray(0, length - 2)) & 0xffff) !== numberAt(bytes, length - 2, 2))
    return "the header's checksum is wrong";
  return new Member(length, numberAt(bytes, 4, 4));
}

class Member implements Frame {
  hasEnded = false;
  readonly #digest = new Digest();

  constructor(
    readonly headerBytes: number,
    readonly mtime: number,
  ) {}

  measureStep(input: Uint8Array): number {
    return input.length;
  }

  noteStep(step: Step, data: Uint8Array): void {
    this.#digest.add(data);
    this.hasEnded = step.isAtEnd;
  }

  measureTrailer(input: Uint8Array): Parsed<number> {
    if (input.length < TRAILER_BYTES) return null;
    const isSound = matchesAt(input, 0, Uint8Array.from(this.#digest.trailer()));
    return isSound ? TRAILER_BYTES : "the checksum or the length of the data is wrong";
  }
}

/** Deflates each block by a call of its own, with the data before it as the dictionary. Together they are one member. */
class MemberEncoder implements Encoder {
  readonly #level: number;
  readonly #digest = new Digest();
  #header: Uint8Array;
  #history = NO_BYTES;

  constructor(level: number, mtime: number) {
    const effort = level === 9 ? 2 : level === 1 ? 4 : 0;
    this.#level = level;
    this.#header = Uint8Array.of(...MAGIC, DEFLATE, 0, ...fourBytes(mtime), effort, UNKNOWN_SYSTEM);
  }

  take(block: Uint8Array, ending: Ending): (inPool: boolean) => Awaitable<Uint8Array> {
    const { constants, deflateRaw, deflateRawSync } = zlib();
    const options = {
      level: this.#level,
      dictionary: this.#history.length > 0 ? this.#history : undefined,
      finishFlush: constants.Z_SYNC_FLUSH,
      // With room for all the output, the pool never has to wait for the main thread.
      chunkSize: block.length + 1024,
    };
    this.#digest.add(block);
    const before = this.#header;
    const after = ending === "end" ? Uint8Array.of(...LAST_BLOCK, ...this.#digest.trailer()) : NO_BYTES;
    const framed = (deflated: Uint8Array): Uint8Array =>
      before.length + after.length === 0 ? deflated : concatBytes([before, deflated, after]);
    this.#header = NO_BYTES;
    this.#history = (block.length < HISTORY_BYTES ? concatBytes([this.#history, block]) : block).subarray(
      -HISTORY_BYTES,
    );
    return (inPool) => {
      if (block.length === 0) return framed(NO_BYTES);
      if (!inPool) return framed(deflateRawSync(block, options));
      return new Promise((resolve, reject) => {
        deflateRaw(block, options, (error, deflated) => (error ? reject(error) : resolve(framed(deflated))));
      });
    };
  }

  release(): void {}
}

export const GZIP: Format = {
  name: "gzip",
  levels: { lowest: 0, usual: 6, highest: 9 },
  decompressor: "InflateRaw",
  hasIndependentBlocks: true,
  hasExactSteps: false,
  allowsPadding: true,
  endsUnseen: false,
  mayBegin: (bytes) => agreesWith(bytes, MAGIC),
  readHeader,
  newEncoder: (level, mtime) => new MemberEncoder(level, mtime),
  newError: (message, isCut) => new BadGzipFile(message, isCut ? { code: "ERR_GZIP_TRUNCATED" } : {}),
};
