export { type CodecInfo, decode, encode, lookupCodec } from "./convert.js";
export { type CodecContext, type CodecDefinition, type CodecProgress, registerCodec } from "./custom-codec.js";
export { type ErrorHandler, registerErrorHandler } from "./custom-handler.js";
export type { IncrementalDecoder } from "./incremental-decoder.js";
export type { IncrementalEncoder } from "./incremental-encoder.js";
