import { encode } from "../convert.js";
import { findEncoding } from "../registry.js";
import { utf8 } from "../utf8.js";

/** The encodings that add characters to each, the commonest first. Files often carry the narrower name. */
const WIDER: Record<string, readonly string[] | undefined> = {
  shift_jis: ["cp932", "shift_jis_2004"],
  euc_jp: ["web:euc-jp", "euc_jis_2004"],
  gb2312: ["gb18030", "web:gb18030"],
  gbk: ["gb18030", "web:gb18030"],
  gb18030: ["web:gb18030"],
  euc_kr: ["cp949"],
  big5: ["cp950", "big5hkscs", "web:big5"],
  cp950: ["big5hkscs", "web:big5"],
  big5hkscs: ["web:big5"],
};
const TRIED_BYTES = 4096;

/** Whether `bytes`, which may begin inside a character, have some UTF-8 beyond ASCII and nothing else. */
function looksLikeUtf8(bytes: Uint8Array): boolean {
  let start = 0;
  while (start < 2 && bytes[start] >> 6 === 2) start++;
  const { text, byteCount, fault } = utf8.decode(bytes.subarray(start), 0, false);
  return fault === null && byteCount > text.length + 1;
}

/** As where "Müller" is read as GBK: the accented letter takes the next one with it, and the word goes on. */
const BROKEN_WORD = /^[\xc0-\xff][a-z]{2}/;

/** Whether `text` is mostly what the encoding `name` lacks, as where Big5 or Shift JIS is read as GBK. */
function isForeign(text: string, name: string): boolean {
  const characters = text.match(/[^\0-\x7f]/gu) ?? [];
  const lacking = characters.filter((character) => encode(character, name, "ignore").length === 0);
  return lacking.length > Math.max(2, characters.length / 3);
}

/** A wider relative of the encoding `name` that reads the start of `input`. */
function findWider(name: string, input: Uint8Array): string | undefined {
  const bytes = input.subarray(0, TRIED_BYTES);
  // The wider ones take most pairs of bytes, so they would garble other encodings without an error.
  if (looksLikeUtf8(bytes) || BROKEN_WORD.test(String.fromCharCode(...bytes.subarray(0, 3)))) return undefined;
  return WIDER[name]?.find((wider) => {
    const { text, byteCount, fault } = findEncoding(wider).unmarked.codec.decode(bytes, 0, false);
    return byteCount > 0 && fault === null && !isForeign(text, name);
  });
}

/** The remedy for `input`, which the encoding `name` cannot read, if a wider relative can. */
export function widerAdvice(name: string, input: Uint8Array): string | undefined {
  const wider = findWider(name, input);
  return wider && `Pass { encoding: "${wider}" }, which has these bytes`;
}
