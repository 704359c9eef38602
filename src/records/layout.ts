// From a format string to the place of each field.
import { describe } from "../support/arguments.js";
import type { FieldType } from "./field-types.js";
import * as types from "./field-types.js";
import { StructError } from "./struct-error.js";

/** `count` adjacent fields of one type. Repeats stay folded, so a layout is never larger than its format. */
export interface FieldRun {
  readonly code: string;
  readonly type: FieldType;
  readonly offset: number;
  readonly count: number;
}

export interface Layout {
  readonly format: string;
  readonly littleEndian: boolean;
  readonly size: number;
  readonly fieldCount: number;
  /** In order, none empty. What they leave uncovered is padding. */
  readonly runs: readonly FieldRun[];
}

/** A record has to fit one `Uint8Array`. */
const MAX_RECORD_SIZE = 2 ** 32 - 1;

const HOST_IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

type TypesByCode = Readonly<Record<string, FieldType | undefined>>;

const STANDARD_TYPES: TypesByCode = {
  // Padding takes the room of a byte, and yields no field.
  x: types.UINT8,
  c: types.CHAR,
  "?": types.BOOLEAN,
  b: types.INT8,
  B: types.UINT8,
  h: types.INT16,
  H: types.UINT16,
  i: types.INT32,
  I: types.UINT32,
  l: types.INT32,
  L: types.UINT32,
  q: types.INT64,
  Q: types.UINT64,
  e: types.FLOAT16,
  f: types.FLOAT32,
  d: types.FLOAT64,
  F: types.complex(types.FLOAT32),
  D: types.complex(types.FLOAT64),
};

/** The LP64 C ABI, on every host, so that the type of a field follows from the format alone. */
const NATIVE_TYPES: TypesByCode = {
  ...STANDARD_TYPES,
  l: types.INT64,
  L: types.UINT64,
  n: types.INT64,
  N: types.UINT64,
  P: types.POINTER,
};

/** Codes whose count is the length of one field. */
const SIZED_TYPES: Readonly<Record<string, ((size: number) => FieldType) | undefined>> = {
  s: types.fixedBytes,
  p: types.pascalBytes,
};

const BYTE_ORDER = /^[@=<>!]/;
/** Digits and what follows them, or any other character but white space. */
const ITEM = /(\d+)(.?)|[^ \t-\r]/gsu;

/** The error for a `problem` with this format, or with data meant for it. */
export function formatError(format: string, problem: string): StructError {
  return new StructError(`format ${describe(format)}: ${problem}`);
}

/** Takes time in proportion to the length of `format`, whatever its counts. */
export function parseLayout(format: string): Layout {
  const order = BYTE_ORDER.exec(format)?.[0] ?? "";
  const native = order === "" || order === "@";
  const runs: FieldRun[] = [];
  let size = 0;
  let fieldCount = 0;

  for (const item of format.slice(order.length).matchAll(ITEM)) {
    const [text, digits = "1", code = text] = item;
    const sized = SIZED_TYPES[code]?.(Number(digits));
    const type = sized ?? (native ? NATIVE_TYPES : STANDARD_TYPES)[code];
    const count = sized ? 1 : Number(digits);
    if (!type) throw formatError(format, `${describe(text)} at index ${order.length + item.index} ${whyUnknown(code)}`);

    const offset = native ? Math.ceil(size / type.alignment) * type.alignment : size;
    size = offset + count * type.size;
    if (size > MAX_RECORD_SIZE) {
      throw formatError(format, `${describe(text)} takes the record past the limit of ${MAX_RECORD_SIZE} bytes`);
    }
    if (code === "x" || count === 0) continue;
    runs.push({ code, type, offset, count });
    fieldCount += count;
  }

  const littleEndian = native || order === "=" ? HOST_IS_LITTLE_ENDIAN : order === "<";
  return { format, littleEndian, size, fieldCount, runs };
}

function whyUnknown(code: string): string {
  if (NATIVE_TYPES[code]) return 'exists only in native formats: begin with "@", or use "q" or "Q"';
  if (BYTE_ORDER.test(code)) return "is out of place: a byte order can only be the first character";
  if (/^[ \t-\r]?$/.test(code)) return "is a count with no code directly after it";
  return `is not one of the codes ${Object.keys({ ...NATIVE_TYPES, ...SIZED_TYPES }).join("")}`;
}
