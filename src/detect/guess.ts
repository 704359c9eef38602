import { loadJschardet } from "../host/packages/jschardet.js";

const SHIFT_JIS = ["cp932", "shift_jis_2004"];
const WESTERN = ["cp1252", "web:windows-1252"];

/** What is tried in place of jschardet's answer, in order: the widest member of its family that is in common use first. */
const FAMILIES: Record<string, readonly string[] | undefined> = {
  cp932: SHIFT_JIS,
  shift_jis_2004: SHIFT_JIS,
  euc_jis_2004: ["euc_jis_2004", "euc_jp", "web:euc-jp"],
  gb18030: ["gb18030", "web:gb18030"],
  big5hkscs: ["cp950", "big5hkscs", "web:big5"],
  euc_kr: ["cp949", "euc_kr"],
  "iso8859-1": WESTERN,
  cp1252: WESTERN,
  "iso8859-9": ["cp1254", "iso8859-9"],
  "tis-620": ["cp874", "tis-620"],
};

/** The encodings that `sample`, which is not UTF-8, may be in, the likeliest first. None if it is not text. */
export function guessEncodings(sample: Uint8Array): string[] {
  const guesses = loadJschardet().chardet.detectAll(sample, { ignoreThreshold: true, compatNames: false });
  return [...new Set(guesses.flatMap(({ encoding }) => (encoding === null ? [] : (FAMILIES[encoding] ?? encoding))))];
}
