import { decodeAscii, decodeByTable } from "#native";
import { DROPPED, FEWEST_TABLE_BYTES, UNMAPPED } from "../../support/byte-table.js";
import type { Codec, Decoded } from "../codec.js";
import { borrowUnits, decodedUnits, viewOf, widenAscii } from "../units.js";
import { appendValue, type CodeTable, NONE } from "./code-table.js";
import { illegal, unfinished } from "./faults.js";
import type { LongForms } from "./long-forms.js";
import { tableEncoder, writeCode } from "./table-encoder.js";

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
    if (unit !== UNMAPPED) {
      units[count++] = unit;
      index++;
      for (; index < wordsEnd; index += 4, count += 4) {
        if (!widenAscii(words.getInt32(index, true), units, count)) break;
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

/** The `ByteTable` of the characters that have one or two bytes and one unit. */
function flatUnits({ valueByCode, lengths }: CodeTable): Uint16Array {
  return new Uint16Array(0x10000).map((_, code) => {
    const value = valueByCode.get(code);
    return value !== NONE && value < DROPPED && (code < 0x100 || lengths[code >> 8] === 2) ? value : UNMAPPED;
  });
}

/** See `Codec.codeByUnit`. */
function flatCodes({ codeByValue }: CodeTable): Uint16Array {
  return new Uint16Array(0x10000).map((_, unit) => {
    const code = codeByValue.get(unit);
    return code !== NONE && code <= 0xffff ? code : 0;
  });
}

/** The codec of an encoding in which the first byte tells the length of a character: Shift JIS, EUC, Big5, GBK. */
export function createStateless(name: string, table: CodeTable, longForms: LongForms | null): Codec {
  const singles = Uint16Array.from(table.lengths, (_, byte) => table.valueByCode.get(byte) & UNMAPPED);
  const extendsAscii = singles.every((unit, byte) => unit === byte || byte >= 0x80);
  const writesAscii = singles.every((_, unit) => unit >= 0x80 || table.codeByValue.get(unit) === unit);
  let units: Uint16Array | undefined;
  let codes: Uint16Array | undefined;
  return {
    name,

    decode(bytes, _state, final) {
      const text = extendsAscii ? decodeAscii(bytes) : null;
      if (text !== null) return { text, byteCount: bytes.length, state: 0, fault: null };
      if (extendsAscii && bytes.length >= FEWEST_TABLE_BYTES) units ??= flatUnits(table);
      const front = units && decodeByTable(bytes, units);
      const rest = decodeSequences(
        front ? bytes.subarray(front.byteCount) : bytes,
        final,
        singles,
        extendsAscii,
        table,
        longForms,
      );
      return front ? { ...rest, text: front.text + rest.text, byteCount: front.byteCount + rest.byteCount } : rest;
    },

    codeByUnit: writesAscii && table.combiningLetters.size === 0 ? () => (codes ??= flatCodes(table)) : undefined,

    ...tableEncoder(table, {
      write(point, code, _state, output) {
        if (code === NONE) return longForms?.write(point, output) ? 0 : NONE;
        writeCode(code, output);
        return 0;
      },
    }),
  };
}
