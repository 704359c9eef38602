// The framing of zstd, as in RFC 8878. The library checks it all: this finds where the blocks and the frame end.
import { OSError } from "../errors.js";
import { agreesWith, type Format, type Frame, numberAt, type Parsed } from "./format.js";
import { StreamEncoder } from "./stream-encoder.js";
import { type Step, ZlibHandle } from "./zlib-handle.js";

const MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
const SKIPPABLE_MAGIC_REST = [0x2a, 0x4d, 0x18];
const [HAS_CHECKSUM, IS_ONE_SEGMENT] = [4, 32];
const [BLOCK_HEADER_BYTES, CHECKSUM_BYTES] = [3, 4];
const REPEATED_BYTE_BLOCK = 1;
const [LEVEL_PARAMETER, CHECKSUM_PARAMETER] = [100, 201];

function mayBeSkippable(bytes: Uint8Array): boolean {
  return bytes[0] >>> 4 === 5 && agreesWith(bytes.subarray(1), SKIPPABLE_MAGIC_REST);
}

function readHeader(bytes: Uint8Array): Parsed<Frame> {
  if (mayBeSkippable(bytes)) return bytes.length < 8 ? null : new ZstdFrame(8 + numberAt(bytes, 4, 4), false, 0);
  if (bytes.length < 5) return null;
  const flags = bytes[4];
  const isOneSegment = (flags & IS_ONE_SEGMENT) !== 0;
  const windowBytes = isOneSegment ? 0 : 1;
  const dictionaryBytes = [0, 1, 2, 4][flags & 3];
  const sizeBytes = [isOneSegment ? 1 : 0, 2, 4, 8][flags >>> 6];
  return new ZstdFrame(5 + windowBytes + dictionaryBytes + sizeBytes, true, flags & HAS_CHECKSUM ? CHECKSUM_BYTES : 0);
}

/** A step stays within one part: the header, a block or the checksum. A block gives all its data or none. */
class ZstdFrame implements Frame {
  readonly headerBytes = 0;
  #leftInPart: number;
  #hasMoreBlocks: boolean;
  #checksumBytes: number;

  constructor(firstPartBytes: number, hasBlocks: boolean, checksumBytes: number) {
    this.#leftInPart = firstPartBytes;
    this.#hasMoreBlocks = hasBlocks;
    this.#checksumBytes = checksumBytes;
  }

  get hasEnded(): boolean {
    return this.#leftInPart === 0 && !this.#hasMoreBlocks && this.#checksumBytes === 0;
  }

  measureStep(input: Uint8Array): number {
    if (this.#leftInPart === 0) this.#beginPart(input);
    return Math.min(this.#leftInPart, input.length);
  }

  noteStep(step: Step): void {
    this.#leftInPart -= step.usedBytes;
  }

  measureTrailer(): number {
    return 0;
  }

  #beginPart(input: Uint8Array): void {
    if (!this.#hasMoreBlocks) {
      this.#leftInPart = this.#checksumBytes;
      this.#checksumBytes = 0;
    } else if (input.length >= BLOCK_HEADER_BYTES) {
      const header = numberAt(input, 0, BLOCK_HEADER_BYTES);
      this.#hasMoreBlocks = (header & 1) === 0;
      this.#leftInPart = BLOCK_HEADER_BYTES + (((header >>> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : header >>> 3);
    }
  }
}

export const ZSTD: Format = {
  name: "zstd",
  levels: { lowest: 1, usual: 3, highest: 22 },
  decompressor: "ZstdDecompress",
  hasIndependentBlocks: false,
  hasExactSteps: true,
  allowsPadding: false,
  endsUnseen: false,
  mayBegin: (bytes) => agreesWith(bytes, MAGIC) || mayBeSkippable(bytes),
  readHeader,
  newEncoder: (level) =>
    new StreamEncoder(new ZlibHandle("ZstdCompress", { [LEVEL_PARAMETER]: level, [CHECKSUM_PARAMETER]: 1 })),
  newError: (message, isCut) => new OSError(message, { code: isCut ? "ERR_ZSTD_TRUNCATED" : "ERR_BAD_ZSTD" }),
};
