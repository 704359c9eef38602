// Tells UTF-16 and UTF-32 without a mark from text that has a NUL here and there.
import { DETECTED } from "./advice.js";
import { utf8 } from "./utf8.js";

/** How much of a stream is looked at. */
export const HEAD_BYTES = 256;
/** The verdict where the bytes so far look wide, and only more of them can tell. */
export const SUSPECT = "?";

const LF = 10;
const CR = 13;
/** A line feed of UTF-16 in the other byte order. It is no character. */
const SWAPPED_LF = 0x0a00;
const isUtf8 = (bytes: Uint8Array): boolean => utf8.decode(bytes, 0, false).fault === null;

/** Whether text does without this code. It has the bell, the tab, line ends, Ctrl-Z and escapes. */
export function isControl(code: number): boolean {
  return code < 7 || (code > 13 && code < 32 && code !== 26 && code !== 27);
}

/** Whether `head` begins with a line of ordinary UTF-8 that no NUL follows, which settles that it is not wide. */
export function beginsWithPlainLine(head: Uint8Array): boolean {
  // A few wide characters can happen to spell a shorter one.
  const end = head.indexOf(LF, 8);
  return end > 0 && head[end + 1] > 0 && !head.subarray(0, end).some(isControl) && isUtf8(head.subarray(0, end));
}

/**
 * The alphabets lie below U+2000, so most of their units have a small high byte. Other text gives itself away by a wide
 * line end after a streak of wide Latin letters, or among bytes that are not UTF-8. The verdict falls at a line end, at
 * a wide NUL or when `isWhole`, so chunks have no say.
 */
function judge(head: Uint8Array, isWhole: boolean, size: number, order: string): string | null {
  const name = `utf-${size * 8}-${order}`;
  // A field of one letter between NULs spells two wide Latin letters. So a streak takes three, but two will do at the
  // start, and so will a CR LF.
  let [count, alphabetic, streak] = [0, 0, 1];
  for (let end = size; end <= head.length || (order === "le" && head[end - size] === LF); end += size) {
    let unit = 0;
    for (let place = 0; place < size; place++)
      unit = unit * 256 + (head[end - (order === "le" ? place + 1 : size - place)] ?? 0);
    if (unit === SWAPPED_LF || unit > 0x10ffff) return null;
    if (unit === 0) {
      isWhole = true;
      break;
    }
    count++;
    if (unit < (size === 4 ? 0x40000 : 0x2000)) alphabetic++;
    if (streak < 3) streak = unit === CR ? 2 : unit < 0x100 ? streak + 1 : 0;
    if (unit !== LF || count === 1) continue;
    if (alphabetic >= count * 0.7 || streak === 3 || !isUtf8(head.subarray(0, end)))
      return end <= head.length ? name : isWhole ? null : SUSPECT;
  }
  const isAlphabetic = count > 0 ? alphabetic >= count * 0.7 : head[0] === 0;
  // "a\0b\0" may well be a list of two names, but no list begins with its separator.
  const fewestBytes = streak < 3 || head.length % 2 ? 8 : head[0] ? 6 : 4;
  if (isWhole) return isAlphabetic && count * size >= fewestBytes ? name : null;
  // A NUL that ends a message must not hold it back, so one alone raises no suspicion.
  return isAlphabetic || streak === 3 ? SUSPECT : null;
}

/** The name of the wide encoding that text beginning with `head` plainly is in, {@link SUSPECT}, or `null`. */
export function guessWide(head: Uint8Array, isWhole: boolean): string | null {
  if (!head.includes(0)) return null;
  const verdicts = [4, 2].flatMap((size) => ["le", "be"].map((order) => judge(head, isWhole, size, order)));
  return verdicts.find((verdict) => verdict && verdict !== SUSPECT) ?? verdicts.find((verdict) => verdict) ?? null;
}

/** The remedy for UTF-16 or UTF-32 that begins with `head`, and lacks the mark that its name calls for. */
export function byteOrderAdvice(head: Uint8Array): string {
  const name = guessWide(head.subarray(0, HEAD_BYTES), true);
  return name
    ? `Name the byte order: { encoding: "${name}" }`
    : `Name the byte order with "-le" or "-be", or pass ${DETECTED}`;
}
