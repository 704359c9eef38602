import { ValueError } from "../errors.js";

/** Anything that holds bytes: a typed array, a `DataView`, a `Buffer` or an `ArrayBuffer`. */
export type BytesLike = ArrayBufferView | ArrayBufferLike;

/** Bytes as they come out: `Uint8Array<ArrayBuffer>`, spelt so that compilers before 5.7 understand it too. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

/** Names a value briefly, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" || value === null) return String(value);
  return `an instance of ${value.constructor?.name ?? "Object"}`;
}

/** A `TypeError` with a stable code. */
export function typeError(message: string): TypeError {
  return Object.assign(new TypeError(message), { code: "ERR_INVALID_ARG_TYPE" });
}

/** The `TypeError` for an argument called `name` that is not what was `expected`. */
export function wrongType(name: string, expected: string, value: unknown): TypeError {
  return typeError(`${name} must be ${expected}, not ${describe(value)}`);
}

export function hasMethod(value: unknown, name: string): boolean {
  return typeof (value as Record<string, unknown> | null | undefined)?.[name] === "function";
}

/** Recognises buffers of other realms too. */
export function isBytesLike(value: unknown): value is BytesLike {
  return ArrayBuffer.isView(value) || /^\[object (Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(value));
}

/** A byte view of the same memory. It may be a `Buffer`, whose `slice` does not copy. */
export function asBytes(value: unknown, name: string): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (isBytesLike(value)) return new Uint8Array(value as ArrayBuffer);
  const remedy = typeof value === "string" ? ": use a text stream, or encode() it" : "";
  throw typeError(`${name} must be bytes, not ${describe(value)}${remedy}`);
}

export function asText(value: unknown, name: string): string {
  if (typeof value === "string") return value;
  const remedy = isBytesLike(value) ? ": use a binary stream, or decode() it" : "";
  throw typeError(`${name} must be a string, not ${describe(value)}${remedy}`);
}

export function asInteger(value: unknown, name: string): number {
  if (!Number.isInteger(value)) throw wrongType(name, "an integer", value);
  if (!Number.isSafeInteger(value)) throw new ValueError(`${name} must be within ±(2^53 − 1), not ${value}`);
  return (value as number) + 0; // turns -0 into 0
}

/** An integer of at least `minimum`. */
export function asCount(value: unknown, name: string, minimum = 0): number {
  const count = asInteger(value, name);
  if (count < minimum) throw new ValueError(`${name} must be ${minimum} or more, not ${count}`);
  return count;
}

/** The size of a read. Omitted, `null` and negative sizes mean no limit, and give `Infinity`. */
export function asSize(value: unknown, name = "size"): number {
  if (value === undefined || value === null) return Infinity;
  if (!Number.isInteger(value)) throw wrongType(name, "an integer", value);
  return (value as number) < 0 ? Infinity : (value as number);
}

export function asBoolean(value: unknown, name: string, fallback: boolean): boolean {
  if (value === undefined) return fallback;
  if (typeof value !== "boolean") throw wrongType(name, "true or false", value);
  return value;
}

/** Checks that `options` is an options object with none but the `known` keys. */
export function asOptions<T extends object>(options: T | undefined, known: readonly string[], owner: string): T {
  if (options === undefined) return {} as T;
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw wrongType(`the options of ${owner}`, "an object", options);
  }
  for (const key in options) {
    if (!known.includes(key)) throw typeError(`${owner} has no option "${key}"; it takes ${known.join(", ")}`);
  }
  return options;
}
