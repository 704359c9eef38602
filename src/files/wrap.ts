import { type Source, type Wrap, wrapSyncWith } from "../adapters/wrap.js";
import { SYNC_KIT } from "../compression/kit.js";
import type { CompressionOptions } from "../compression/options.js";

/**
 * Builds the layers of `open` over one of our binary streams, an object with `readinto`, `read` or `write`, bytes, or
 * an iterable of byte chunks. The mode says which directions to offer; `"w"` truncates nothing.
 */
export const wrap = ((source: Source, second?: unknown, third?: object) =>
  wrapSyncWith(SYNC_KIT, source, second, third)) as Wrap<Source, CompressionOptions>;
