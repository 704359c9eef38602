import { asBytes, asInteger, type Bytes, describe, isBytesLike, wrongType } from "../support/arguments.js";
import { allocate, copyRange } from "../support/bytes.js";
import type { Read } from "./field-types.js";
import { type FieldRun, formatError, type Layout, parseLayout } from "./layout.js";
import { RecordIterator } from "./record-iterator.js";
import { objectReader, tupleReader } from "./record-reader.js";
import type { StructError } from "./struct-error.js";

/** Small records pass through here, because a copy costs less than a new `DataView`. Its content lasts one call. */
const scratch = new Uint8Array(256);
const scratchView = new DataView(scratch.buffer);

/** Converts between the bytes and the values of one kind of record: the untyped work behind every public call. */
export class RecordCodec<Item = unknown> {
  readonly format: string;
  readonly size: number;
  readonly names: readonly string[] | null;
  /** The fast path: it checks nothing, and its result shares no memory with the view. */
  readonly read: Read<Item>;
  readonly #layout: Layout;

  constructor(format: string, names: readonly string[] | null = null) {
    if (typeof format !== "string") throw wrongType("format", "a string", format);
    const layout = parseLayout(format);
    this.#layout = layout;
    this.format = format;
    this.size = layout.size;
    this.names = names === null ? null : checkNames(layout, names);
    this.read = (this.names ? objectReader(layout, this.names) : tupleReader(layout)) as Read<Item>;
  }

  /** `fields` holds a value for each field or, if the fields have names, one object. */
  pack(fields: readonly unknown[]): Bytes {
    const staged = this.#stage(fields);
    if (staged !== scratch) return staged;
    const bytes = new Uint8Array(this.size);
    copyRange(scratch, 0, this.size, bytes, 0);
    return bytes;
  }

  /** Changes `target` only once every value has passed. The values may be views of `target`. */
  packInto(target: unknown, offset: number, fields: readonly unknown[]): void {
    const bytes = asBytes(target, "target");
    const start = this.#locate(bytes, offset);
    copyRange(this.#stage(fields), 0, this.size, bytes, start);
  }

  unpack(source: unknown): Item {
    const bytes = asBytes(source, "source");
    if (bytes.length !== this.size) {
      const remedy = bytes.length > this.size ? ": use unpackFrom to read a part" : "";
      throw this.#error(`needs exactly ${this.size} bytes, not ${bytes.length}${remedy}`);
    }
    return this.#readAt(bytes, 0);
  }

  unpackFrom(source: unknown, offset = 0): Item {
    const bytes = asBytes(source, "source");
    return this.#readAt(bytes, this.#locate(bytes, offset));
  }

  iterUnpack(source: unknown): IterableIterator<Item> {
    const bytes = asBytes(source, "source");
    if (this.size === 0) throw this.#error("cannot iterate records of 0 bytes");
    if (bytes.length % this.size !== 0) {
      throw this.#error(`needs a multiple of ${this.size} bytes, not ${bytes.length}`);
    }
    return new RecordIterator(this.read, viewOf(bytes), this.size);
  }

  /** The index at which a whole record lies. A negative `offset` counts from the end. */
  #locate(bytes: Uint8Array, offset: number): number {
    const start = asInteger(offset, "offset") < 0 ? offset + bytes.length : offset;
    if (start < 0 || start + this.size > bytes.length) {
      throw this.#error(`a record of ${this.size} bytes at offset ${offset} does not lie within ${bytes.length} bytes`);
    }
    return start;
  }

  #readAt(bytes: Uint8Array, start: number): Item {
    if (this.size > scratch.length) return this.read(viewOf(bytes), start);
    copyRange(bytes, start, start + this.size, scratch, 0);
    return this.read(scratchView, 0);
  }

  /** Returns an array that begins with the packed record: `scratch`, or a new one of the exact size. */
  #stage(fields: readonly unknown[]): Bytes {
    const { runs, littleEndian, fieldCount, size } = this.#layout;
    const values = this.names && isOneRecord(fields) ? this.#valuesOf(fields[0], this.names) : fields;
    if (values.length !== fieldCount) {
      throw this.#error(`needs ${fieldCount} ${fieldCount === 1 ? "value" : "values"}, not ${values.length}`);
    }
    const staged = size > scratch.length ? allocate(size) : zeroedScratch(size);
    const view = staged === scratch ? scratchView : viewOf(staged);
    let index = 0;
    for (const run of runs) {
      const { type, offset, count } = run;
      for (let repeat = 0; repeat < count; repeat++, index++) {
        const value = values[index];
        if (!type.accepts(value)) throw this.#refusal(run, index, value);
        type.write(view, offset + repeat * type.size, value, littleEndian);
      }
    }
    return staged;
  }

  #valuesOf(record: Record<string, unknown>, names: readonly string[]): unknown[] {
    return names.map((name) => {
      // Getters of a class count as fields; what every object inherits does not.
      const value = Object.hasOwn(record, name) || !(name in Object.prototype) ? record[name] : undefined;
      if (value === undefined) throw this.#error(`the record has no field ${describe(name)}`);
      return value;
    });
  }

  #refusal({ code, type }: FieldRun, index: number, value: unknown): StructError {
    const field = this.names ? describe(this.names[index]) : index;
    return this.#error(`field ${field} (code "${code}") must be ${type.expected}, not ${describeValue(value)}`);
  }

  #error(problem: string): StructError {
    return formatError(this.format, problem);
  }
}

/** At these sizes a loop beats the fixed cost of `fill`. */
function zeroedScratch(byteCount: number): Bytes {
  for (let offset = 0; offset < byteCount; offset += 4) scratchView.setInt32(offset, 0);
  return scratch;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Bytes and `[real, imaginary]` are objects too, but each is the value of a field. */
function isOneRecord(fields: readonly unknown[]): fields is [Record<string, unknown>] {
  const first = fields[0];
  if (fields.length !== 1 || typeof first !== "object" || first === null) return false;
  return !Array.isArray(first) && !isBytesLike(first);
}

function describeValue(value: unknown): string {
  if (isBytesLike(value)) return `bytes of length ${value.byteLength}`;
  if (Array.isArray(value) && value.length <= 2) return `[${value.map(describe).join(", ")}]`;
  return describe(value);
}

/** Returns a frozen copy of `names`, which must hold a different string for each field. */
function checkNames({ format, fieldCount }: Layout, names: readonly string[]): readonly string[] {
  if (!Array.isArray(names)) throw wrongType("names", "an array of strings", names);
  if (names.length !== fieldCount) {
    throw formatError(format, `needs as many names as fields, ${fieldCount}, not ${names.length}`);
  }
  const seen = new Set<string>();
  for (const name of names) {
    if (typeof name !== "string") throw wrongType("a field name", "a string", name);
    if (seen.has(name)) throw formatError(format, `the name ${describe(name)} is given to two fields`);
    seen.add(name);
  }
  return Object.freeze([...seen]);
}
