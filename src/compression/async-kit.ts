import { ASYNC_LAYERS } from "../async/layers.js";
import type { StackKit } from "../engine/stack.js";
import { AsyncGzipFile } from "./async-gzip-file.js";
import { planWithCompression } from "./plan.js";

/** The asynchronous layers, compression among them. */
export const ASYNC_KIT: StackKit = {
  layers: { ...ASYNC_LAYERS, Compressed: AsyncGzipFile },
  plan: planWithCompression,
};
