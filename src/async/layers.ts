import type { Layers } from "../engine/stack.js";
import type { AsyncByteStream } from "../engine/types.js";
import { AsyncBufferedRandom, AsyncBufferedReader, AsyncBufferedWriter } from "./buffered.js";
import { AsyncBufferedRWPair } from "./pair.js";
import { AsyncTextIOWrapper } from "./text-io-wrapper.js";

export const ASYNC_LAYERS: Layers<AsyncByteStream, AsyncTextIOWrapper<AsyncByteStream>> = {
  Reader: AsyncBufferedReader,
  Writer: AsyncBufferedWriter,
  Random: AsyncBufferedRandom,
  Pair: AsyncBufferedRWPair,
  Text: AsyncTextIOWrapper,
};
