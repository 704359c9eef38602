import { decodingAdvice } from "../../codecs/advice.js";
import { type BadBytes, decodeError, type Handler } from "../../codecs/handlers.js";
import { concatBytes, NO_BYTES, toHex } from "../../support/bytes.js";

/** As many first bytes as tell a format. */
const SIGNATURE_BYTES = 8;
const SIGNATURES = {
  gzip: /^1f 8b/,
  zstd: /^28 b5 2f fd/,
  bzip2: /^42 5a 68 3. 31 41 59/,
  xz: /^fd 37 7a 58 5a/,
  zip: /^50 4b 03 04/,
};
/** Ends the label of brotli, which has no signature, and of a file that is being decompressed. */
const COMPRESSED_NAME = /\.(t?gz|zst|br)"$/;
/** How far past a seek into a character the bytes of a multi-byte encoding may still happen to be valid. */
const SEEK_REACH = 256;

/** The remedy for data in a `format` that the `compression` option recognises. */
export function decompressionAdvice(format: string): string {
  return `It is ${format} data: pass { compression: "auto" }, or in a browser use a DecompressionStream`;
}

/** Names the causes of bad bytes that only a stream can know: how it began, and where it was moved to. */
export class StreamAdvisor {
  #head = NO_BYTES;
  #sought = 0;

  noteSeek(offset: number): void {
    this.#sought = offset;
  }

  /** `handler`, for `bytes` that lie at `offset`. An error that it lets stand gets this advice. */
  handlerFor(handler: Handler, bytes: Uint8Array, offset: number): Handler {
    if (handler.mending === "replace" || handler.mending === "ignore") return handler;
    if (offset < SIGNATURE_BYTES && offset <= this.#head.length)
      this.#head = concatBytes([this.#head.subarray(0, offset), bytes.subarray(0, SIGNATURE_BYTES)]);
    return {
      ...handler,
      decode: (bad) => {
        const repair = handler.decode?.(bad);
        if (repair) return repair;
        throw decodeError(bad, this.#adviceFor(bad));
      },
    };
  }

  #adviceFor(bad: BadBytes): string {
    const [format] = Object.entries(SIGNATURES).find(([, signature]) => signature.test(toHex(this.#head))) ?? [];
    if (format === "gzip" || format === "zstd") return decompressionAdvice(format);
    if (format) return `It is ${format} data: unpack it first`;
    const advice = decodingAdvice(bad.codec, bad.input);
    if (this.#mayFollowFromSeek(bad))
      return `The seek to ${this.#sought} may have landed inside a character: use a position from tell(). If not: ${advice}`;
    return COMPRESSED_NAME.test(bad.label)
      ? `A compressed file needs { compression: "auto" }, and a source for detectEncoding is its stream in mode "rb". If it has that: ${advice}`
      : advice;
  }

  #mayFollowFromSeek({ codec, input, offset }: BadBytes): boolean {
    const sought = this.#sought;
    if (sought === 0) return false;
    if (codec.unitSize) return offset === sought || sought % codec.unitSize > 0;
    if (codec.surrogates) return offset === sought && input[0] >> 6 === 2;
    return !codec.byteLength && offset < sought + SEEK_REACH;
  }
}
