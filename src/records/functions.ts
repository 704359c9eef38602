// The methods of `Struct`, as functions that take the format first.

import type { Bytes, BytesLike } from "../support/arguments.js";
import { cachedCodec } from "./codec-cache.js";
import type { StructFields, StructRecord } from "./format-types.js";

/** The length in bytes of a record of this format, padding included. */
export function calcsize(format: string): number {
  return cachedCodec(format).size;
}

/** The bytes of one record, from a value for each field. */
export function pack<Format extends string>(format: Format, ...values: StructFields<Format>): Bytes {
  return cachedCodec(format).pack(values);
}

/** Packs into `target` at `offset`, which counts from the end if negative. A failure leaves `target` as it was. */
export function packInto<Format extends string>(
  format: Format,
  target: BytesLike,
  offset: number,
  ...values: StructFields<Format>
): void {
  cachedCodec(format).packInto(target, offset, values);
}

/** The values in `source`, which must be exactly one record long. */
export function unpack<Format extends string>(format: Format, source: BytesLike): StructRecord<Format> {
  return cachedCodec(format).unpack(source);
}

/** The values of the record at `offset` (default 0), which counts from the end if negative. More bytes may follow. */
export function unpackFrom<Format extends string>(
  format: Format,
  source: BytesLike,
  offset?: number,
): StructRecord<Format> {
  return cachedCodec(format).unpackFrom(source, offset);
}

/** Each record in `source`, read when it is reached. Anything but a whole number of records throws at once. */
export function iterUnpack<Format extends string>(
  format: Format,
  source: BytesLike,
): IterableIterator<StructRecord<Format>> {
  return cachedCodec(format).iterUnpack(source);
}
