import { defaultEncoding, type Encoding } from "../codecs/encoding.js";
import { findEncoding } from "../codecs/registry.js";
import { charsetOf } from "./content-type.js";

/**
 * What stands in for a missing `encoding` where `source` declares a charset: a `Response`, a `Request`, a `Blob`, an
 * incoming HTTP message, or any object with such `headers`. It never throws.
 */
export function declaredEncodingOf(source: object): Encoding | undefined {
  const charset = charsetOf(source);
  if (charset === undefined) return undefined;
  try {
    const { name, unmarked } = findEncoding(new TextDecoder(charset).encoding);
    return name === "utf-8" || name === "cp1252" ? undefined : { ...defaultEncoding, name, unmarked };
  } catch {
    return undefined;
  }
}
