export type { BinaryMode, TextMode } from "../engine/mode.js";
export type { WrapOptions } from "../engine/stack.js";
export type {
  BufferOptions,
  ByteStream,
  FileStatus,
  LineOptions,
  Newline,
  Reader,
  TextOptions,
  TextPosition,
  Writer,
} from "../engine/types.js";
export { DEFAULT_BUFFER_SIZE, SEEK_CUR, SEEK_END, SEEK_SET } from "../engine/types.js";
export type { BytesLike } from "../support/arguments.js";
export { BufferedRandom, BufferedReader, BufferedWriter } from "./buffered.js";
export { BufferedIOBase } from "./buffered-io-base.js";
export { BytesIO } from "./bytes-io.js";
export { copy } from "./copy.js";
export { IOBase } from "./io-base.js";
export { IncrementalNewlineDecoder } from "./newline-decoder.js";
export { BufferedRWPair } from "./pair.js";
export { RawIOBase } from "./raw-io-base.js";
export { section } from "./section.js";
export { StringIO } from "./string-io.js";
export { TextIOBase } from "./text-io-base.js";
export { TextIOWrapper } from "./text-io-wrapper.js";
