import type { Codec } from "../codecs/codec.js";
import { declaredEncoding, defaultEncoding, type Encoding } from "../codecs/encoding.js";
import { lackingCodec } from "../codecs/lacking.js";
import { findEncoding } from "../codecs/registry.js";
import { WEB_PREFIX, webNameOf } from "../codecs/web/labels.js";
import { charsetOf } from "./content-type.js";

/**
 * What stands in for a missing `encoding` where `source` declares a charset: a `Response`, a `Request`, a `Blob`, an
 * incoming HTTP message, or any object with such `headers`. It never throws. As on the web, an unknown label is ignored.
 */
export function declaredEncodingOf(source: object): Encoding | undefined {
  const name = webNameOf(charsetOf(source) ?? "");
  if (name === undefined || name === "utf-8") return undefined;
  const declared = declaredEncoding(codecOf(WEB_PREFIX + name));
  // Servers often put the labels of windows-1252 on UTF-8.
  return name === "windows-1252" ? { ...defaultEncoding, fallback: declared.unmarked } : declared;
}

function codecOf(name: string): Codec {
  try {
    return findEncoding(name).unmarked.codec;
  } catch (notLoaded) {
    return lackingCodec(name, () => notLoaded);
  }
}
