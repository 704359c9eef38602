import { type Source, type Wrap, wrap as wrapPortable } from "../wrap.js";
import { isSyncAccessHandle, OpfsIO, type SyncAccessHandle } from "./opfs.js";

/**
 * Builds the layers of `open` over an OPFS handle, one of our binary streams, an object with `readinto`, `read` or
 * `write`, bytes, or an iterable of byte chunks. The mode says which directions to offer; `"w"` truncates nothing.
 */
export const wrap = ((source: Source, ...rest: []) =>
  wrapPortable(isSyncAccessHandle(source) ? new OpfsIO(source) : source, ...rest)) as Wrap<Source | SyncAccessHandle>;
