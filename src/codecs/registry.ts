import { LookupError, ValueError } from "../errors.js";
import { asText, describe } from "../support/arguments.js";
import type { Codec } from "./codec.js";
import { type Encoding, plainEncoding, utfEncodings, webEncoding } from "./encoding.js";
import { CJK_NAMES, LEFT_OUT_NAMES, SINGLE_BYTE_NAMES, UNICODE_NAMES } from "./generated/names.js";
import { keyOf, nearestKey, parseNames } from "./names.js";
import { createSingleByte } from "./single-byte.js";
import { utf7 } from "./utf7.js";
import { createWebCodec } from "./web/codecs.js";
import { WEB_PREFIX, webLabels, webNameOf } from "./web/labels.js";

/** All the names of one encoding share an entry. One with neither `encoding` nor `create` is left out. */
interface Entry {
  name: string;
  encoding?: Encoding;
  create?: (name: string, row: number) => Codec;
  /** Its place in its generated list. */
  row: number;
}

const LOCALE = "locale";
const MOST_SPELLINGS = 256;

const unicodeEncodings = [...utfEncodings, plainEncoding(utf7)];
/** Names just as callers spell them. It starts with the Unicode names, so that most programs never build `entries`. */
const bySpelling = new Map(unicodeEncodings.map((encoding) => [encoding.name, encoding]));
const entries = new Map<string, Entry>();
const byWebName = new Map<string, Encoding>();

let readLocaleEncoding = (): string => "utf-8";
let createCjk = (name: string): Codec => {
  throw new LookupError(`the tables of ${name} are not loaded: add import "layerio/cjk"`);
};

function entriesByKey(): Map<string, Entry> {
  if (entries.size > 0) return entries;
  const addAll = (list: string, create?: Entry["create"]): void =>
    parseNames(list).forEach((names, row) => {
      const [name] = names;
      const entry = { name, encoding: unicodeEncodings.find((encoding) => encoding.name === name), create, row };
      for (const alias of names) entries.set(keyOf(alias), entry);
    });
  addAll(UNICODE_NAMES);
  addAll(SINGLE_BYTE_NAMES, createSingleByte);
  addAll(CJK_NAMES, (name) => createCjk(name));
  addAll(LEFT_OUT_NAMES);
  return entries;
}

const isSupported = (key: string): boolean => {
  const entry = entriesByKey().get(key);
  return Boolean(entry?.encoding ?? entry?.create);
};

function resolveWeb(label: string): Encoding {
  const webName = webNameOf(label);
  if (webName === undefined) {
    const nearest = nearestKey(label.toLowerCase(), [...webLabels().keys()]);
    throw new LookupError(`the web has no encoding ${describe(label)}; the nearest one is "${WEB_PREFIX}${nearest}"`);
  }
  const name = WEB_PREFIX + webName;
  const encoding = byWebName.get(name) ?? webEncoding(name, createWebCodec(webName) ?? createCjk(name));
  byWebName.set(name, encoding);
  return encoding;
}

/** `origin` tells messages where the name came from. */
function resolve(name: string, origin: string): Encoding {
  const entry = entriesByKey().get(keyOf(name));
  if (!entry) {
    if (name.toLowerCase().startsWith(WEB_PREFIX)) return resolveWeb(name.slice(WEB_PREFIX.length));
    const nearest = entries.get(nearestKey(keyOf(name), [...entries.keys()].filter(isSupported))) as Entry;
    throw new LookupError(`unknown encoding ${describe(name)}${origin}; the nearest known one is "${nearest.name}"`);
  }
  if (entry.create) entry.encoding ??= plainEncoding(entry.create(entry.name, entry.row));
  if (!entry.encoding) {
    throw new LookupError(`Python's ${entry.name} codec is left out: use a character encoding, or registerCodec()`);
  }
  if (bySpelling.size >= MOST_SPELLINGS) bySpelling.clear();
  bySpelling.set(name, entry.encoding);
  return entry.encoding;
}

/** The encoding that `name` stands for, or `LookupError`. */
export function findEncoding(name: string): Encoding {
  const known = bySpelling.get(name);
  if (known) return known;
  if (keyOf(asText(name, "encoding")) !== LOCALE) return resolve(name, "");
  const localeName = readLocaleEncoding();
  return bySpelling.get(localeName) ?? resolve(localeName, " in the locale");
}

/** Sets where the name "locale" gets its meaning. `read` is called at every lookup. */
export function setLocaleEncoding(read: () => string): void {
  readLocaleEncoding = read;
}

/** Sets what makes the Chinese, Japanese and Korean codecs from their canonical names. */
export function setCjkSource(create: (name: string) => Codec): void {
  createCjk = create;
}

/** Adds `codec` under all of its names, or under none if one is taken. A name never changes its meaning. */
export function addCodec(codec: Codec, aliases: readonly string[]): void {
  const names = [codec.name, ...aliases];
  for (const name of names) {
    const key = keyOf(name);
    if (key === "" || key === LOCALE || isSupported(key)) {
      throw new ValueError(`the encoding name ${describe(name)} is ${key ? "taken" : "blank"}: pick another`);
    }
  }
  const entry = { name: codec.name, encoding: plainEncoding(codec), row: 0 };
  for (const name of names) entries.set(keyOf(name), entry);
}
