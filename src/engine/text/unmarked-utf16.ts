import { utf8 } from "../../codecs/utf8.js";

/** How much of a file is looked at. */
export const HEAD_BYTES = 256;

const isControl = (byte: number): boolean => byte < 0x20 && byte !== 9 && byte !== 10 && byte !== 13;
const isUtf8 = (bytes: Uint8Array): boolean => utf8.decode(bytes, 0, false).fault === null;

/** Whether `head` begins with a line of ordinary UTF-8, which settles that it is not UTF-16. */
export function beginsWithPlainLine(head: Uint8Array): boolean {
  let end = 0;
  let highBits = 0;
  for (; end < head.length && end < HEAD_BYTES && (end < 2 || head[end] !== 10); end++) {
    if (isControl(head[end])) return false;
    highBits |= head[end];
  }
  return end >= 2 && end < HEAD_BYTES && head[end] === 10 && (highBits < 0x80 || isUtf8(head.subarray(0, end + 1)));
}

/**
 * The name of the UTF-16 that a file beginning with `start`, which is no plain line, plainly is in, or `null`. Alphabetic text has a control
 * byte in most units; other text gives itself away by a UTF-16 line end amid bytes that are not UTF-8.
 */
export function guessUtf16(start: Uint8Array): string | null {
  const head = start.subarray(0, HEAD_BYTES);
  if (head.length % 2 === 1 || !head.includes(0)) return null;
  const unitCount = head.length / 2;
  for (const [name, high] of [
    ["utf-16-le", 1],
    ["utf-16-be", 0],
  ] as const) {
    let alphabetic = 0;
    let hasLineEnd = false;
    for (let index = 0; index < head.length; index += 2) {
      const [upper, lower] = [head[index + high], head[index + 1 - high]];
      if (upper === 0 && isControl(lower)) alphabetic = -Infinity;
      if (isControl(upper)) alphabetic++;
      if (upper === 0 && lower === 10) hasLineEnd = true;
    }
    const isAlphabetic = alphabetic >= unitCount * 0.7 && (unitCount >= 4 || (hasLineEnd && unitCount > 1));
    if (isAlphabetic || (alphabetic >= 0 && hasLineEnd && !isUtf8(head))) return name;
  }
  return null;
}
