import { LAYERS } from "../../sync/layers.js";
import { planPortable } from "../portable-plan.js";
import { type Source, type Wrap, wrapSyncWith } from "../wrap.js";
import { isSyncAccessHandle, OpfsIO, type SyncAccessHandle } from "./opfs.js";

/**
 * Builds the layers of `open` over an OPFS handle, one of our binary streams, an object with `readinto`, `read` or
 * `write`, bytes, or an iterable of byte chunks. The mode says which directions to offer; `"w"` truncates nothing.
 */
export const wrap = ((source: Source, second?: unknown, third?: object) => {
  const stream = isSyncAccessHandle(source) ? new OpfsIO(source) : source;
  return wrapSyncWith({ layers: LAYERS, plan: planPortable }, stream, second, third);
}) as Wrap<Source | SyncAccessHandle>;
