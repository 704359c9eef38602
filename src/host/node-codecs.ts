import { registerCjkCodecs } from "../codecs/cjk.js";
import { backslashEscape, defineHandler, spellEach } from "../codecs/handlers.js";
import { setLocaleEncoding } from "../codecs/registry.js";
import { LookupError } from "../errors.js";
import { loadPackage } from "./packages/load.js";

interface UnicodeNames {
  unicodeBaseName(codePoint: number): string | undefined;
}

let unicodeNames: UnicodeNames | undefined;

function nameEscape(codePoint: number): string {
  // The names are larger than all of this package, and few programs need them, so they stay out of bundles too.
  unicodeNames ??= loadPackage("unicode-name", 'the error handler "namereplace"', LookupError) as UnicodeNames;
  const name = unicodeNames.unicodeBaseName(codePoint);
  return name ? `\\N{${name}}` : backslashEscape(codePoint);
}

/** A locale is `language[_territory][.codeset][@modifier]`, and the first variable that is not empty decides. */
function localeCodeset(): string {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  return /\.([^@]+)/.exec(LC_ALL || LC_CTYPE || LANG || "")?.[1] ?? "utf-8";
}

/** Adds what the portable core lacks: the large tables, the locale and the `namereplace` handler. It loads nothing. */
export function installNodeCodecs(): void {
  registerCjkCodecs();
  setLocaleEncoding(localeCodeset);
  defineHandler("namereplace", { encode: spellEach(nameEscape) });
}
