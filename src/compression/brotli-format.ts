// Brotli, as in RFC 7932. It has no signature, no trailer and no checksum: only the library knows where a stream ends.
import { OSError } from "../errors.js";
import type { Format, Frame } from "./format.js";
import { StreamEncoder } from "./stream-encoder.js";
import { type Step, ZlibHandle } from "./zlib-handle.js";

const QUALITY_PARAMETER = 1;

class BrotliStream implements Frame {
  readonly headerBytes = 0;
  hasEnded = false;

  measureStep(input: Uint8Array): number {
    return input.length;
  }

  noteStep(step: Step): void {
    this.hasEnded = step.isAtEnd;
  }

  measureTrailer(): number {
    return 0;
  }
}

export const BROTLI: Format = {
  name: "brotli",
  // The `brotli` program's own default, 11, is too slow for a stream.
  levels: { lowest: 0, usual: 5, highest: 11 },
  decompressor: "BrotliDecompress",
  hasIndependentBlocks: false,
  hasExactSteps: false,
  allowsPadding: false,
  endsUnseen: true,
  mayBegin: () => true,
  readHeader: () => new BrotliStream(),
  newEncoder: (level) => new StreamEncoder(new ZlibHandle("BrotliCompress", { [QUALITY_PARAMETER]: level })),
  newError: (message, isCut) => new OSError(message, { code: isCut ? "ERR_BROTLI_TRUNCATED" : "ERR_BAD_BROTLI" }),
};
