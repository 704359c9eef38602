import type { WrapOptions } from "../../engine/stack.js";
import { type AsyncWrap, PORTABLE_ASYNC_KIT, wrapWith } from "../async-wrap.js";
import { adaptWeb, type WebSource } from "./from-web.js";

/**
 * Builds the layers of `open` over a web stream, a `Response`, a `Blob` or `File` (which can seek), bytes, an iterable
 * of byte chunks, or one of our binary streams of either stack. Returns at once.
 */
export const wrapAsync = ((source: unknown, second?: unknown, third?: WrapOptions) =>
  wrapWith(PORTABLE_ASYNC_KIT, adaptWeb, source, second, third)) as AsyncWrap<WebSource>;
