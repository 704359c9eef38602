import type { AsyncBufferedReader, AsyncBufferedWriter } from "../async/buffered.js";
import { ASYNC_LAYERS } from "../async/layers.js";
import type { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import { AsyncFileIO } from "../files/async-file-io.js";
import { standardStack } from "./standard-stack.js";

type Output = AsyncTextIOWrapper<AsyncBufferedWriter<AsyncFileIO>>;

/** Standard input as text, with the bytes in `.buffer`. */
export const stdin = standardStack(ASYNC_LAYERS, AsyncFileIO, 0) as AsyncTextIOWrapper<
  AsyncBufferedReader<AsyncFileIO>
>;

/** Standard output as text: flushed at each line end on a terminal, and otherwise when its buffer is full. */
export const stdout = standardStack(ASYNC_LAYERS, AsyncFileIO, 1) as Output;

/** Standard error as text: flushed at each line end, and with escapes for what cannot be encoded. */
export const stderr = standardStack(ASYNC_LAYERS, AsyncFileIO, 2) as Output;
