import { type Bytes, type BytesLike, wrongType } from "../support/arguments.js";
import { cachedCodec } from "./codec-cache.js";
import type { StructFields, StructRecord } from "./format-types.js";
import { RecordCodec } from "./record-codec.js";

let codecInside: (value: object) => RecordCodec | null;

/**
 * A format, parsed once. Its records are tuples, or objects if the fields have names.
 *
 * @example
 * const point = new Struct("<hh", ["x", "y"]);
 * point.unpack(point.pack({ x: 1, y: -2 })); // { x: 1, y: -2 }
 */
export class Struct<Format extends string = string, const Names extends readonly string[] | null = null> {
  /** The format, as given. */
  readonly format: Format;
  /** The length of a record in bytes, padding included. */
  readonly size: number;
  /** The names of the fields, or `null` if records are tuples. */
  readonly names: Names;
  readonly #codec: RecordCodec<StructRecord<Format, Names>>;

  /** `names` has a different name for each value of a record: three for `3h`, one for `3s` and none for `3x`. */
  constructor(format: Format, names?: Names) {
    const codec = names === undefined || names === null ? cachedCodec(format) : new RecordCodec(format, names);
    this.#codec = codec as RecordCodec<StructRecord<Format, Names>>;
    this.format = format;
    this.size = this.#codec.size;
    this.names = this.#codec.names as Names;
  }

  /** The bytes of one record, from a value for each field or, if the fields have names, from one object. */
  pack(...values: StructFields<Format, Names>): Bytes {
    return this.#codec.pack(values);
  }

  /** Packs into `target` at `offset`, which counts from the end if negative. A failure leaves `target` as it was. */
  packInto(target: BytesLike, offset: number, ...values: StructFields<Format, Names>): void {
    this.#codec.packInto(target, offset, values);
  }

  /** The record in `source`, which must be exactly `size` bytes long. */
  unpack(source: BytesLike): StructRecord<Format, Names> {
    return this.#codec.unpack(source);
  }

  /** The record at `offset` (default 0), which counts from the end if negative. More bytes may follow it. */
  unpackFrom(source: BytesLike, offset?: number): StructRecord<Format, Names> {
    return this.#codec.unpackFrom(source, offset);
  }

  /** Each record in `source`, read when it is reached. A length that is no multiple of `size` throws at once. */
  iterUnpack(source: BytesLike): IterableIterator<StructRecord<Format, Names>> {
    return this.#codec.iterUnpack(source);
  }

  static {
    codecInside = (value) => (#codec in value ? value.#codec : null);
  }
}

/**
 * The codec of a format or a `Struct`, for the record streams.
 * @internal
 */
export function codecOf<Format extends string, Names extends readonly string[] | null = null>(
  format: Format | Struct<Format, Names>,
): RecordCodec<StructRecord<Format, Names>> {
  const codec = typeof format === "string" ? cachedCodec(format) : codecInside(Object(format));
  if (!codec) throw wrongType("format", "a string or a Struct", format);
  return codec as RecordCodec<StructRecord<Format, Names>>;
}
