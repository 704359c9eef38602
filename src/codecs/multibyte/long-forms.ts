import type { ByteQueue } from "../../support/byte-queue.js";
import { IntegerMap, NONE } from "./code-table.js";
import { writeCode } from "./table-encoder.js";

/** The sequences of an encoding that are too long for its table, and follow a rule. */
export interface LongForms {
  readonly byteCount: number;
  /** Whether one begins with the two bytes of `code`. */
  begins(code: number): boolean;
  /** The code point of the one at `index`, which is all there, or `NONE`. */
  read(bytes: Uint8Array, index: number): number;
  /** Writes `point` into reserved room, if it has such a form. */
  write(point: number, output: ByteQueue): boolean;
}

/** The four bytes of gb18030 are the digits of one number. This is the lowest value and the radix of each. */
const GB18030_DIGITS = [
  [0x81, 126],
  [0x30, 10],
  [0x81, 126],
  [0x30, 10],
];
/** The number of U+10000, from which code points follow in order. */
const FIRST_ASTRAL_NUMBER = 189000;

/** `points` has what the first numbers stand for. */
export function createGb18030Forms(points: readonly number[]): LongForms {
  const numberByPoint = new IntegerMap(points, [...points.keys()]);
  return {
    byteCount: 4,
    begins: (code) => (code & 0xff) >= 0x30 && (code & 0xff) <= 0x39,

    read(bytes, index) {
      let number = 0;
      for (let place = 0; place < 4; place++) {
        const [lowest, radix] = GB18030_DIGITS[place];
        const digit = bytes[index + place] - lowest;
        if (digit < 0 || digit >= radix) return NONE;
        number = number * radix + digit;
      }
      if (number < FIRST_ASTRAL_NUMBER) return points[number] ?? NONE;
      const point = 0x10000 + number - FIRST_ASTRAL_NUMBER;
      return point <= 0x10ffff ? point : NONE;
    },

    write(point, output) {
      let number = point > 0xffff ? FIRST_ASTRAL_NUMBER + point - 0x10000 : numberByPoint.get(point);
      if (number === NONE) return false;
      for (let place = 3; place >= 0; place--) {
        const [lowest, radix] = GB18030_DIGITS[place];
        output.bytes[output.end + place] = lowest + (number % radix);
        number = Math.floor(number / radix);
      }
      output.end += 4;
      return true;
    },
  };
}

const FIRST_SYLLABLE = 0xac00;
const LAST_SYLLABLE = 0xd7a3;
const JAMO_ROW = 0xa4;
const FILLER = 0xa4d4;
// The second byte of each letter, in the order in which Unicode composes syllables. The filler is "no last consonant".
const INITIALS = "\xa1\xa2\xa4\xa7\xa8\xa9\xb1\xb2\xb3\xb5\xb6\xb7\xb8\xb9\xba\xbb\xbc\xbd\xbe";
const VOWELS = "\xbf\xc0\xc1\xc2\xc3\xc4\xc5\xc6\xc7\xc8\xc9\xca\xcb\xcc\xcd\xce\xcf\xd0\xd1\xd2\xd3";
const FINALS =
  "\xd4\xa1\xa2\xa3\xa4\xa5\xa6\xa7\xa9\xaa\xab\xac\xad\xae\xaf\xb0\xb1\xb2\xb4\xb5\xb6\xb7\xb8\xba\xbb\xbc\xbd\xbe";
const JAMO = [INITIALS, VOWELS, FINALS];

/** euc_kr spells a syllable that it has no code for as a filler and three letters. */
export const hangulMakeUp: LongForms = {
  byteCount: 8,
  begins: (code) => code === FILLER,

  read(bytes, index) {
    let number = 0;
    for (const letters of JAMO) {
      index += 2;
      const letter = letters.indexOf(String.fromCharCode(bytes[index + 1]));
      if (bytes[index] !== JAMO_ROW || letter < 0) return NONE;
      number = number * letters.length + letter;
    }
    return FIRST_SYLLABLE + number;
  },

  write(point, output) {
    if (point < FIRST_SYLLABLE || point > LAST_SYLLABLE) return false;
    writeCode(FILLER, output);
    let weight = LAST_SYLLABLE - FIRST_SYLLABLE + 1;
    for (const letters of JAMO) {
      weight /= letters.length;
      const letter = Math.floor((point - FIRST_SYLLABLE) / weight) % letters.length;
      writeCode((JAMO_ROW << 8) | letters.charCodeAt(letter), output);
    }
    return true;
  },
};
