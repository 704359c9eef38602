// A code is a byte sequence, read as one big-endian number. In an ISO-2022 table, the bits from 15 up hold the index
// of its character set. A value is a code point, or, above U+10FFFF, the two UTF-16 units of a letter and its accent.
import { CJK_TABLES } from "../generated/cjk.js";
import { unpack } from "../packed.js";

export const NONE = -1;
const LAST_CODE_POINT = 0x10ffff;
const MOST_FLAT_KEYS = 2 ** 19;

/** A map of non-negative integers that is an array for the small keys. */
export class IntegerMap {
  /** Each entry plus 1, so that fresh memory means {@link NONE}. */
  readonly #flat: Int32Array;
  readonly #sparse = new Map<number, number>();

  /** Of equal `keys`, the first counts. */
  constructor(keys: readonly number[], entries: readonly number[]) {
    const highest = keys.reduce((most, key) => (key > most && key < MOST_FLAT_KEYS ? key : most), 0xffff);
    this.#flat = new Int32Array(highest + 1);
    for (let index = keys.length - 1; index >= 0; index--) this.set(keys[index], entries[index]);
  }

  get(key: number): number {
    return key < this.#flat.length ? this.#flat[key] - 1 : (this.#sparse.get(key) ?? NONE);
  }

  set(key: number, entry: number): void {
    if (key < this.#flat.length) this.#flat[key] = entry + 1;
    else this.#sparse.set(key, entry);
  }
}

function unpackValues(name: string): number[] {
  const { bases, values } = CJK_TABLES[name];
  return unpack(values, ([] as number[]).concat(...bases.map(unpackValues)));
}

/** A generated table, expanded. */
export class CodeTable {
  readonly valueByCode: IntegerMap;
  readonly codeByValue: IntegerMap;
  /** The letters that are written as one code together with some accent. */
  readonly combiningLetters: ReadonlySet<number>;
  readonly lengths: Uint8Array;
  readonly wholeFaults: readonly number[];
  readonly charsets: readonly string[];

  constructor(name: string) {
    const packed = CJK_TABLES[name];
    const codes = unpack(packed.codes);
    const values = unpackValues(name);
    this.valueByCode = new IntegerMap(codes, values);
    this.codeByValue = new IntegerMap(values, codes);
    const exceptions = unpack(packed.exceptions);
    const count = exceptions.length / 2;
    for (let index = 0; index < count; index++) this.codeByValue.set(exceptions[index], exceptions[count + index]);
    const pairs = values.filter((value) => value > LAST_CODE_POINT && this.codeByValue.get(value) !== NONE);
    this.combiningLetters = new Set(pairs.map((value) => value >> 16));
    this.lengths = Uint8Array.from(unpack(packed.lengths ?? ""));
    this.wholeFaults = packed.wholeFaults ?? [];
    this.charsets = packed.charsets ?? [];
  }
}

/** Adds the text of `value` to the first `count` of `units`, and returns the new count. */
export function appendValue(units: Uint16Array, count: number, value: number): number {
  if (value <= 0xffff) {
    units[count] = value;
    return count + 1;
  }
  const isPair = value > LAST_CODE_POINT;
  units[count] = isPair ? value >> 16 : 0xd7c0 + (value >> 10);
  units[count + 1] = isPair ? value : 0xdc00 | (value & 0x3ff);
  return count + 2;
}
