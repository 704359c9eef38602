import { ASYNC_LAYERS } from "../async/layers.js";
import type { StackKit } from "../engine/stack.js";
import { AsyncGzipFile } from "./async-gzip-file.js";
import { planWithCompression } from "./plan.js";

/** The asynchronous layers, compression among them. */
export const ASYNC_KIT: StackKit = {
  layers: {
    ...ASYNC_LAYERS,
    // A getter, so that the formats load only when one is used.
    get Compressed() {
      return AsyncGzipFile;
    },
  },
  plan: planWithCompression,
};
