import { decode } from "../codecs/convert.js";
import { loadJschardet } from "../host/packages/jschardet.js";

/** Most files that are not UTF-8 are in cp1252, so it wins a close contest, such as a list of names makes. */
const WESTERN_BONUS = 1.1;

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

/** The scripts from Greek on, and box drawing, without punctuation and symbols. */
const OTHER_SCRIPT = "[\\u0370-\\u1dff\\u2500-\\ufeff]";
/** One such character that touches a Latin letter, as where "Müller" is read as Greek or Big5. */
const STRAY_LETTER = `(?<=[a-z])${OTHER_SCRIPT}(?!${OTHER_SCRIPT})|(?<!${OTHER_SCRIPT})${OTHER_SCRIPT}(?=[a-z])`;
/** A word of accented letters only, as where Hebrew is read as cp1252. */
const ACCENTED_RUN = /[\xc0-\u024f]{4,}/g;
/** The eastern pages have "ń" where Spanish has "ñ", and no vowel follows it in their languages. */
const MISREAD_ENYE = /ń[aeiou]/g;
/** The ISO pages have these where those of Windows have the euro sign, dashes and quotation marks. */
const C1_CONTROL = /[\x80-\x9f]/;

/** Whether what `text` has beyond ASCII is unlike any writing. */
function isGarbled(text: string): boolean {
  const count = (pattern: RegExp): number => text.match(pattern)?.join("").length ?? 0;
  if (C1_CONTROL.test(text) || count(MISREAD_ENYE) > count(/ń/g)) return true;
  return count(new RegExp(STRAY_LETTER, "gi")) + count(ACCENTED_RUN) > count(/[\x80-\uffff]/g) / 2;
}

/** The encodings that `sample`, which is not UTF-8, may be in, the likeliest first. None if it is not text. */
export function* guessEncodings(sample: Uint8Array): Iterable<string> {
  const guesses = loadJschardet().chardet.detectAll(sample, { ignoreThreshold: true, compatNames: false });
  // These two score alike, and jschardet has a rule of its own that tells them apart.
  if (guesses[0]?.encoding !== "iso8859-15") {
    for (const guess of guesses) if (guess.encoding === "cp1252") guess.confidence *= WESTERN_BONUS;
    guesses.sort((a, b) => b.confidence - a.confidence);
  }
  const names = new Set(guesses.flatMap(({ encoding }) => (encoding === null ? [] : (FAMILIES[encoding] ?? encoding))));
  const western = decode(sample, "cp1252", "replace");
  const doubtful: string[] = [];
  for (const name of names) {
    const text = decode(sample, name, "replace");
    if (text === western) yield "cp1252";
    if (isGarbled(text)) doubtful.push(name);
    else yield name;
  }
  yield* doubtful;
}
