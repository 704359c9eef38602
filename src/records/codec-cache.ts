import type { StructRecord } from "./format-types.js";
import { RecordCodec } from "./record-codec.js";

// Programs build formats from data (`${length}s`), so the cache is bounded in number and in the size of an entry.
const MAX_CACHED_FORMATS = 256;
const MAX_CACHED_FORMAT_LENGTH = 256;
const cache = new Map<string, RecordCodec>();

/** The codec of `format`. Besides saving the parse, sharing it keeps a loop optimised from one file to the next. */
export function cachedCodec<Format extends string>(format: Format): RecordCodec<StructRecord<Format>> {
  let codec = cache.get(format);
  if (!codec) {
    codec = new RecordCodec(format);
    if (cache.size === MAX_CACHED_FORMATS) cache.clear();
    if (format.length <= MAX_CACHED_FORMAT_LENGTH) cache.set(format, codec);
  }
  return codec as RecordCodec<StructRecord<Format>>;
}
