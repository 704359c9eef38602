export type { AsyncByteStream } from "../engine/types.js";
export { AsyncBufferedRandom, AsyncBufferedReader, AsyncBufferedWriter } from "./buffered.js";
export { AsyncBufferedIOBase } from "./buffered-io-base.js";
export type { CallOptions } from "./call-options.js";
export { AsyncIOBase } from "./io-base.js";
export { AsyncBufferedRWPair } from "./pair.js";
export { AsyncRawIOBase } from "./raw-io-base.js";
export { AsyncTextIOBase } from "./text-io-base.js";
export { AsyncTextIOWrapper } from "./text-io-wrapper.js";
