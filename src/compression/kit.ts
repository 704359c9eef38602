import type { StackKit } from "../engine/stack.js";
import type { ByteStream } from "../engine/types.js";
import { LAYERS } from "../sync/layers.js";
import { GzipFile } from "./gzip-file.js";
import { planWithCompression } from "./plan.js";

/** The synchronous layers, compression among them. */
export const SYNC_KIT: StackKit<ByteStream> = {
  layers: {
    ...LAYERS,
    // A getter, so that the formats load only when one is used.
    get Compressed() {
      return GzipFile;
    },
  },
  plan: planWithCompression,
};
