// Builds the function that reads a whole record, out of closures: no code is generated.
import type { Read } from "./field-types.js";
import { formatError, type Layout } from "./layout.js";

/** Engines abort the process, rather than throw, on an array a few times longer than this. */
const MAX_FIELDS_READ = 2 ** 25;

/**
 * A reader for each small number of fields. An array literal gives every field a call site of its own, which the
 * engine can inline. That is about three times as fast as the loop in `readRuns`, which has one site for all.
 */
const UNROLLED: readonly ((...fields: Read[]) => Read<unknown[]>)[] = [
  () => () => [],
  (a) => (v, o) => [a(v, o)],
  (a, b) => (v, o) => [a(v, o), b(v, o)],
  (a, b, c) => (v, o) => [a(v, o), b(v, o), c(v, o)],
  (a, b, c, d) => (v, o) => [a(v, o), b(v, o), c(v, o), d(v, o)],
  (a, b, c, d, e) => (v, o) => [a(v, o), b(v, o), c(v, o), d(v, o), e(v, o)],
  (a, b, c, d, e, f) => (v, o) => [a(v, o), b(v, o), c(v, o), d(v, o), e(v, o), f(v, o)],
  (a, b, c, d, e, f, g) => (v, o) => [a(v, o), b(v, o), c(v, o), d(v, o), e(v, o), f(v, o), g(v, o)],
  (a, b, c, d, e, f, g, h) => (v, o) => [a(v, o), b(v, o), c(v, o), d(v, o), e(v, o), f(v, o), g(v, o), h(v, o)],
];

/** Reads records as arrays. */
export function tupleReader(layout: Layout): Read<unknown[]> {
  const { format, fieldCount } = layout;
  if (fieldCount < UNROLLED.length) return UNROLLED[fieldCount](...fieldReaders(layout));
  if (fieldCount <= MAX_FIELDS_READ) return readRuns(layout);
  return () => {
    throw formatError(format, `cannot unpack more than ${MAX_FIELDS_READ} values at once: iterate smaller records`);
  };
}

/** Reads records as plain objects, given a name for each field. */
export function objectReader(layout: Layout, names: readonly string[]): Read<object> {
  const readTuple = tupleReader(layout);
  // Every name is already an own property of the copy, so no assignment reaches a setter such as `__proto__`.
  const blank: Record<string, unknown> = Object.fromEntries(names.map((name) => [name, null]));
  const [a, b, c, d, e, f, g, h] = names;
  const count = names.length;
  return (view, offset) => {
    const values = readTuple(view, offset);
    const record = { ...blank };
    // An assignment that only ever sees one name is several times as fast as the one in the loop.
    if (count > 0) record[a] = values[0];
    if (count > 1) record[b] = values[1];
    if (count > 2) record[c] = values[2];
    if (count > 3) record[d] = values[3];
    if (count > 4) record[e] = values[4];
    if (count > 5) record[f] = values[5];
    if (count > 6) record[g] = values[6];
    if (count > 7) record[h] = values[7];
    for (let index = 8; index < count; index++) record[names[index]] = values[index];
    return record;
  };
}

function fieldReaders({ runs, littleEndian }: Layout): Read[] {
  return runs.flatMap(({ type, offset, count }) =>
    Array.from({ length: count }, (_, index) => type.reader(offset + index * type.size, littleEndian)),
  );
}

function readRuns({ runs, littleEndian, fieldCount }: Layout): Read<unknown[]> {
  const steps = runs.map(({ type, offset, count }) => ({
    read: type.reader(offset, littleEndian),
    stride: type.size,
    count,
  }));
  return (view, offset) => {
    const values = new Array<unknown>(fieldCount);
    let filled = 0;
    for (const { read, stride, count } of steps) {
      for (let index = 0; index < count; index++) values[filled++] = read(view, offset + index * stride);
    }
    return values;
  };
}
