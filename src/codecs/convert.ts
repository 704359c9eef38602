import type { Bytes, BytesLike } from "../support/arguments.js";
import { ChunkDecoder, type IncrementalDecoder } from "./incremental-decoder.js";
import { ChunkEncoder, type IncrementalEncoder } from "./incremental-encoder.js";
import { findEncoding } from "./registry.js";

/** An encoding, as {@link lookupCodec} describes it. */
export interface CodecInfo {
  /** Python's canonical name, such as `"iso8859-1"` for `"latin1"`. */
  readonly name: string;
  /** A new encoder. `errors` names the error handler, and defaults to `"strict"`. */
  incrementalencoder(errors?: string): IncrementalEncoder;
  /** A new decoder. `errors` names the error handler, and defaults to `"strict"`. */
  incrementaldecoder(errors?: string): IncrementalDecoder;
}

/** Finds an encoding by any of its names, or throws `LookupError`. */
export function lookupCodec(name: string): CodecInfo {
  const encoding = findEncoding(name);
  return {
    name: encoding.name,
    incrementalencoder: (errors = "strict") => new ChunkEncoder(encoding, errors),
    incrementaldecoder: (errors = "strict") => new ChunkDecoder(encoding, errors),
  };
}

/** The bytes of `text`, as Python's `str.encode` gives them. `utf-16`, `utf-32` and `utf-8-sig` begin with a mark. */
export function encode(text: string, encoding = "utf-8", errors = "strict"): Bytes {
  return new ChunkEncoder(findEncoding(encoding), errors).encode(text, true) as Bytes;
}

/**
 * The text of `bytes`, as Python's `bytes.decode` gives it. `utf-16`, `utf-32` and `utf-8-sig` take a mark off; without
 * one, the first two are little-endian. Throws `LimitError` if the text is too long for one string.
 */
export function decode(bytes: BytesLike, encoding = "utf-8", errors = "strict"): string {
  const found = findEncoding(encoding);
  const lenient = found.needsMark ? { ...found, needsMark: false } : found;
  return new ChunkDecoder(lenient, errors).decode(bytes, true);
}
