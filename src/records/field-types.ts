// How each kind of field is checked, read and written.
import { asBytes, isBytesLike } from "../support/arguments.js";
import { HALF_OVERFLOW, halfFromBits, halfToBits } from "./half-float.js";

/** Reads from the record that begins at `offset`. The caller makes sure that the whole record is in `view`. */
export type Read<Value = unknown> = (view: DataView, offset: number) => Value;

export interface FieldType<Input = unknown> {
  readonly size: number;
  /** In native layouts, the field's offset is a multiple of this. */
  readonly alignment: number;
  /** Completes "must be …". */
  readonly expected: string;
  accepts(value: unknown): boolean;
  /**
   * The reader of a field that lies `at` bytes into its record. Each type spells out a closure of its own, with the
   * position and order as constants, because engines then inline it down to a single load.
   */
  reader(at: number, littleEndian: boolean): Read;
  /** Writes an accepted value over zeroed bytes. */
  write(view: DataView, offset: number, value: Input, littleEndian: boolean): void;
}

type Access<Input> = Pick<FieldType<Input>, "reader" | "write">;
type Integer = number | bigint;

function integer(size: number, minimum: Integer, maximum: Integer, access: Access<Integer>): FieldType<Integer> {
  const lowestNumber = Number(minimum);
  const highestNumber = Number(maximum);
  return {
    size,
    alignment: size,
    expected: `${size === 8 ? "a bigint or safe integer" : "an integer"} from ${minimum} to ${maximum}`,
    accepts: (value) =>
      typeof value === "number"
        ? Number.isSafeInteger(value) && value >= lowestNumber && value <= highestNumber
        : typeof value === "bigint" && value >= minimum && value <= maximum,
    ...access,
  };
}

export const INT8 = integer(1, -0x80, 0x7f, {
  reader: (at) => (view, offset) => view.getInt8(offset + at),
  write: (view, offset, value) => view.setInt8(offset, Number(value)),
});

export const UINT8 = integer(1, 0, 0xff, {
  reader: (at) => (view, offset) => view.getUint8(offset + at),
  write: INT8.write,
});

export const INT16 = integer(2, -0x8000, 0x7fff, {
  reader: (at, littleEndian) => (view, offset) => view.getInt16(offset + at, littleEndian),
  write: (view, offset, value, littleEndian) => view.setInt16(offset, Number(value), littleEndian),
});

export const UINT16 = integer(2, 0, 0xffff, {
  reader: (at, littleEndian) => (view, offset) => view.getUint16(offset + at, littleEndian),
  write: INT16.write,
});

export const INT32 = integer(4, -0x8000_0000, 0x7fff_ffff, {
  reader: (at, littleEndian) => (view, offset) => view.getInt32(offset + at, littleEndian),
  write: (view, offset, value, littleEndian) => view.setInt32(offset, Number(value), littleEndian),
});

export const UINT32 = integer(4, 0, 0xffff_ffff, {
  reader: (at, littleEndian) => (view, offset) => view.getUint32(offset + at, littleEndian),
  write: INT32.write,
});

export const INT64 = integer(8, -(2n ** 63n), 2n ** 63n - 1n, {
  reader: (at, littleEndian) => (view, offset) => view.getBigInt64(offset + at, littleEndian),
  write: (view, offset, value, littleEndian) => view.setBigInt64(offset, BigInt(value), littleEndian),
});

export const UINT64 = integer(8, 0, 2n ** 64n - 1n, {
  reader: (at, littleEndian) => (view, offset) => view.getBigUint64(offset + at, littleEndian),
  write: INT64.write,
});

/** As in Python, a pointer goes in signed or unsigned, and comes out unsigned. */
export const POINTER = integer(8, -(2n ** 63n), 2n ** 64n - 1n, { reader: UINT64.reader, write: UINT64.write });

export const BOOLEAN: FieldType = {
  size: 1,
  alignment: 1,
  expected: "true or false",
  accepts: (value) => value !== undefined,
  reader: (at) => (view, offset) => view.getUint8(offset + at) !== 0,
  write: (view, offset, value) => view.setUint8(offset, value ? 1 : 0),
};

/** `overflow` is the smallest magnitude that would round to infinity. */
function float(size: number, overflow: number, access: Access<number>): FieldType<number> {
  return {
    size,
    alignment: size,
    expected: overflow === Infinity ? "a number" : `a number that fits ${size * 8} bits (below ${overflow} in size)`,
    accepts: (value) => typeof value === "number" && (Math.abs(value) < overflow || !Number.isFinite(value)),
    ...access,
  };
}

export const FLOAT16 = float(2, HALF_OVERFLOW, {
  reader: (at, littleEndian) => (view, offset) => halfFromBits(view.getUint16(offset + at, littleEndian)),
  write: (view, offset, value, littleEndian) => view.setUint16(offset, halfToBits(value), littleEndian),
});

export const FLOAT32 = float(4, 2 ** 128 - 2 ** 103, {
  reader: (at, littleEndian) => (view, offset) => view.getFloat32(offset + at, littleEndian),
  write: (view, offset, value, littleEndian) => view.setFloat32(offset, value, littleEndian),
});

export const FLOAT64 = float(8, Infinity, {
  reader: (at, littleEndian) => (view, offset) => view.getFloat64(offset + at, littleEndian),
  write: (view, offset, value, littleEndian) => view.setFloat64(offset, value, littleEndian),
});

export function complex(part: FieldType<number>): FieldType<readonly [number, number]> {
  return {
    size: part.size * 2,
    alignment: part.alignment,
    expected: `[real, imaginary], each ${part.expected}`,
    accepts: (value) => Array.isArray(value) && value.length === 2 && part.accepts(value[0]) && part.accepts(value[1]),
    reader(at, littleEndian) {
      const real = part.reader(at, littleEndian);
      const imaginary = part.reader(at + part.size, littleEndian);
      return (view, offset) => [real(view, offset), imaginary(view, offset)];
    },
    write(view, offset, [real, imaginary], littleEndian) {
      part.write(view, offset, real, littleEndian);
      part.write(view, offset + part.size, imaginary, littleEndian);
    },
  };
}

/** Exactly `size` bytes: a longer value is cut, and a shorter one is followed by zeros. */
export function fixedBytes(size: number): FieldType {
  return {
    size,
    alignment: 1,
    expected: "bytes",
    accepts: isBytesLike,
    reader: (at) => (view, offset) => readBytes(view, offset + at, size),
    write: (view, offset, value) => writeBytes(view, offset, value, size),
  };
}

export const CHAR: FieldType = {
  ...fixedBytes(1),
  expected: "bytes of length 1",
  accepts: (value) => isBytesLike(value) && value.byteLength === 1,
};

/** A length byte, then up to `size - 1` bytes. */
export function pascalBytes(size: number): FieldType {
  if (size === 0) return fixedBytes(0);
  const room = size - 1;
  return {
    ...fixedBytes(size),
    reader: (at) => (view, offset) => readBytes(view, offset + at + 1, Math.min(view.getUint8(offset + at), room)),
    write: (view, offset, value) => view.setUint8(offset, Math.min(writeBytes(view, offset + 1, value, room), 0xff)),
  };
}

/** Up to this length a loop copies faster than making a typed array over the view. */
const SHORT_FIELD = 64;

function readBytes(view: DataView, offset: number, byteCount: number): Uint8Array {
  if (byteCount > SHORT_FIELD) return new Uint8Array(view.buffer, view.byteOffset + offset, byteCount).slice();
  const bytes = new Uint8Array(byteCount);
  for (let index = 0; index < byteCount; index++) bytes[index] = view.getUint8(offset + index);
  return bytes;
}

/** Writes as much of `value` as there is `room` for, and returns the count. */
function writeBytes(view: DataView, offset: number, value: unknown, room: number): number {
  const bytes = asBytes(value, "the value");
  const byteCount = Math.min(bytes.length, room);
  if (byteCount > SHORT_FIELD) new Uint8Array(view.buffer, view.byteOffset + offset).set(bytes.subarray(0, byteCount));
  else for (let index = 0; index < byteCount; index++) view.setUint8(offset + index, bytes[index]);
  return byteCount;
}
