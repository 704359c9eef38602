// Must import neither the registry of encodings nor the buffered layer: leaving them out of a bundle is its purpose.

import type { AsyncTextIOBase } from "../../async/text-io-base.js";
import { AsyncTextLayer } from "../../async/text-layer.js";
import { type Encoding, utfEncodings } from "../../codecs/encoding.js";
import { UNICODE_NAMES } from "../../codecs/generated/names.js";
import { keyOf, parseNames } from "../../codecs/names.js";
import { planStack, WRAP_OPTIONS, type WrapOptions } from "../../engine/stack.js";
import { DecodingEngine, type WrapperOptions } from "../../engine/text/decoding-engine.js";
import type { AsyncByteStream } from "../../engine/types.js";
import { LookupError } from "../../errors.js";
import { asText, describe, hasMethod, wrongType } from "../../support/arguments.js";
import { adaptWeb, type ReadableWebSource } from "./from-web.js";

const OWNER = "wrapTextAsync()";
const OPTIONS = WRAP_OPTIONS.filter((name) => name !== "buffering");

function findUtfEncoding(name: string): Encoding {
  const key = keyOf(asText(name, "encoding"));
  const [canonical] = parseNames(UNICODE_NAMES).find((names) => names.map(keyOf).includes(key)) ?? [];
  const found = utfEncodings.find((encoding) => encoding.name === canonical);
  if (found) return found;
  throw new LookupError(`${OWNER} reads UTF-8, UTF-16 and UTF-32, not ${describe(name)}: use wrapAsync()`);
}

class AsyncUtfReader extends AsyncTextLayer {
  constructor(buffer: AsyncByteStream, options: WrapperOptions) {
    super(
      new DecodingEngine(buffer, options, { owner: OWNER, findEncoding: findUtfEncoding }),
      AsyncUtfReader.prototype,
    );
  }
}

/**
 * Reads a `Response`, a web stream, a `Blob` or bytes as UTF-8, UTF-16 or UTF-32 text. It gives the results of
 * `wrapAsync` from a smaller bundle. There is no buffered layer, so `detach` gives a raw stream. Returns at once.
 */
export function wrapTextAsync(source: ReadableWebSource, options?: Omit<WrapOptions, "buffering">): AsyncTextIOBase {
  const plan = planStack("r", options, OPTIONS, OWNER, findUtfEncoding);
  const mayBeReadable = typeof source === "object" && source !== null && !hasMethod(source, "getWriter");
  const raw = mayBeReadable ? adaptWeb(source, plan) : null;
  if (raw === null)
    throw wrongType("the source", "a Response, a ReadableStream, a Blob or bytes (wrapAsync() takes more)", source);
  // The raw stream obeys `closeInner`.
  const { encoding, errors, newline, maxLineLength } = plan.options;
  return new AsyncUtfReader(raw, { encoding, errors, newline, maxLineLength });
}
