// Must import neither the registry of encodings nor the buffered layer: leaving them out of a bundle is its purpose.

import type { AsyncTextIOBase } from "../../async/text-io-base.js";
import { AsyncTextLayer } from "../../async/text-layer.js";
import { declaredEncoding, type Encoding, utfEncodings } from "../../codecs/encoding.js";
import { UNICODE_NAMES } from "../../codecs/generated/names.js";
import { lackingCodec } from "../../codecs/lacking.js";
import { keyOf, parseNames } from "../../codecs/names.js";
import { planStack, WRAP_OPTIONS, type WrapOptions } from "../../engine/stack.js";
import { DecodingEngine, EXTRAS, type WrapperOptions } from "../../engine/text/decoding-engine.js";
import type { AsyncByteStream } from "../../engine/types.js";
import { LookupError } from "../../errors.js";
import { asText, describe, hasMethod, wrongType } from "../../support/arguments.js";
import { charsetOf } from "../content-type.js";
import { adaptWebInput, type ReadableWebSource } from "./from-web.js";

const OWNER = "wrapTextAsync()";
const OPTIONS = WRAP_OPTIONS.filter((name) => name !== "buffering");

function lacks(name: string): LookupError {
  return new LookupError(`${OWNER} reads UTF-8, UTF-16 and UTF-32, not ${describe(name)}: use wrapAsync()`);
}

function findUtfEncoding(name: string): Encoding {
  const key = keyOf(asText(name, "encoding"));
  const [canonical] = parseNames(UNICODE_NAMES).find((names) => names.map(keyOf).includes(key)) ?? [];
  const found = utfEncodings.find((encoding) => encoding.name === canonical);
  if (found) return found;
  throw lacks(name);
}

/** The runtime knows the web's labels, which spares the bundle their list. It throws for some that do matter. */
function webNameOf(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return /2022|^hz-gb|8859-16|^x-user/.test(label) ? label : undefined;
  }
}

function declaredUtfEncodingOf(source: object): Encoding | undefined {
  const label = charsetOf(source);
  const name = label && webNameOf(label);
  if (!name || name === "utf-8") return undefined;
  const codec = name.startsWith("utf")
    ? findUtfEncoding(name).unmarked.codec
    : lackingCodec(`web:${name}`, () => lacks(label), name === "windows-1252");
  return declaredEncoding(codec);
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
 * `wrapAsync` from a smaller bundle, and refuses text in another declared charset.
 * There is no buffered layer, so `detach` gives a raw stream. Returns at once.
 */
export function wrapTextAsync(source: ReadableWebSource, options?: Omit<WrapOptions, "buffering">): AsyncTextIOBase {
  const plan = planStack("r", options, OPTIONS, OWNER, findUtfEncoding);
  const mayBeReadable = typeof source === "object" && source !== null && !hasMethod(source, "getWriter");
  const raw = mayBeReadable ? adaptWebInput(source, plan) : null;
  if (raw === null)
    throw wrongType("the source", "a Response, a ReadableStream, a Blob or bytes (wrapAsync() takes more)", source);
  // The raw stream obeys `closeInner`.
  const { encoding, errors, newline, maxLineLength } = plan.options;
  const extras = { defaultEncoding: declaredUtfEncodingOf(source) };
  return new AsyncUtfReader(raw, { encoding, errors, newline, maxLineLength, [EXTRAS]: extras });
}
