import type * as Minizlib from "minizlib";
import { onFirstUse, requireInstalled } from "./load.js";

/** Node's decompressors as streams that never wait. */
export const loadMinizlib: () => typeof Minizlib = onFirstUse("minizlib", "compression", () =>
  requireInstalled("minizlib"),
);
