import type { Layers } from "../engine/stack.js";
import type { ByteStream } from "../engine/types.js";
import { BufferedRandom, BufferedReader, BufferedWriter } from "./buffered.js";
import { BufferedRWPair } from "./pair.js";
import { TextIOWrapper } from "./text-io-wrapper.js";

export const LAYERS: Layers<ByteStream, TextIOWrapper<ByteStream>> = {
  Reader: BufferedReader,
  Writer: BufferedWriter,
  Random: BufferedRandom,
  Pair: BufferedRWPair,
  Text: TextIOWrapper,
};
