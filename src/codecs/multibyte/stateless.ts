import { decodeAscii } from "#native";
import type { Codec, Decoded } from "../codec.js";
import { borrowUnits, decodedUnits, isAsciiWord, viewOf } from "../units.js";
import { appendValue, type CodeTable, NONE } from "./code-table.js";
import { illegal, unfinished } from "./faults.js";
import type { LongForms } from "./long-forms.js";
import { tableEncoder, writeCode } from "./table-encoder.js";

/** Not a character, so no table has it. */
const NOT_SINGLE = 0xffff;

/** `singles` has the unit of each byte that is a character by itself. */
function decodeSequences(
  bytes: Uint8Array,
  final: boolean,
  singles: Uint16Array,
  extendsAscii: boolean,
  { valueByCode, lengths, wholeFaults }: CodeTable,
  longForms: LongForms | null,
): Decoded {
  const { length } = bytes;
  const units = borrowUnits(length);
  const words = viewOf(bytes);
  const wordsEnd = extendsAscii ? length - 3 : 0;
  let count = 0;
  let index = 0;
  let badCount = 0;
  while (index < length) {
    let code = bytes[index];
    const unit = singles[code];
    if (unit !== NOT_SINGLE) {
      units[count++] = unit;
      index++;
      for (; index < wordsEnd; index += 4, count += 4) {
        const word = words.getInt32(index, true);
        if (!isAsciiWord(word)) break;
        units[count] = word & 0xff;
        units[count + 1] = (word >> 8) & 0xff;
        units[count + 2] = (word >> 16) & 0xff;
        units[count + 3] = word >> 24;
      }
      continue;
    }
    let byteCount = lengths[code];
    if (index + byteCount > length) break;
    if (byteCount > 1) code = (code << 8) | bytes[index + 1];
    if (byteCount > 2) code = (code << 8) | bytes[index + 2];
    let value = valueByCode.get(code);
    if (value === NONE && longForms?.begins(code)) {
      byteCount = longForms.byteCount;
      if (index + byteCount > length) break;
      value = longForms.read(bytes, index);
    }
    if (value === NONE) {
      badCount = wholeFaults.includes(code) ? byteCount : 1;
      break;
    }
    count = appendValue(units, count, value);
    index += byteCount;
  }
  return decodedUnits(units, count, index, 0, badCount > 0 ? illegal(badCount) : unfinished(length - index, final));
}

/** The codec of an encoding in which the first byte tells the length of a character: Shift JIS, EUC, Big5, GBK. */
export function createStateless(name: string, table: CodeTable, longForms: LongForms | null): Codec {
  const singles = Uint16Array.from(table.lengths, (_, byte) => table.valueByCode.get(byte) & NOT_SINGLE);
  const extendsAscii = singles.every((unit, byte) => unit === byte || byte >= 0x80);
  return {
    name,

    decode(bytes, _state, final) {
      const text = extendsAscii ? decodeAscii(bytes) : null;
      if (text !== null) return { text, byteCount: bytes.length, state: 0, fault: null };
      return decodeSequences(bytes, final, singles, extendsAscii, table, longForms);
    },

    ...tableEncoder(table, {
      write(point, code, _state, output) {
        if (code === NONE) return longForms?.write(point, output) ? 0 : NONE;
        writeCode(code, output);
        return 0;
      },
    }),
  };
}
