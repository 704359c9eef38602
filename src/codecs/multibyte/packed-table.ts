/** A generated table. Its strings are packed lists; code-table.ts says what codes and values are. */
export interface PackedTable {
  /** The tables whose values, one after another, are the dictionary of `values`. */
  bases: string[];
  /** Every code that can be decoded. */
  codes: string;
  /** What each of them stands for. A value is encoded as its first code. */
  values: string;
  /** The values that are encoded in another way, and then their codes, with -1 for "not at all". */
  exceptions: string;
  /** Stateless encodings: for each first byte, the length of the sequence that it begins. */
  lengths?: string;
  /** Stateless encodings: the codes that are bad as a whole. Of other bad codes, only the first byte is dropped. */
  wholeFaults?: number[];
  /** ISO-2022: the character sets, by the names in iso2022-state.ts. */
  charsets?: string[];
}
