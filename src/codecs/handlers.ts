import { LookupError, UnicodeDecodeError, UnicodeEncodeError, ValueError } from "../errors.js";
import { asText, describe } from "../support/arguments.js";
import { toHex } from "../support/bytes.js";
import { countCodePoints } from "../support/code-points.js";
import { decodingAdvice, encodingAdvice } from "./advice.js";
import type { Codec, Mending } from "./codec.js";

/** Bad bytes, as a handler sees them. */
export interface BadBytes {
  codec: Codec;
  /** The input from the first bad byte on. It may reach past the bad ones. */
  input: Uint8Array;
  byteCount: number;
  /** Counted from the start of the stream. */
  offset: number;
  reason: string;
  /** Names the stream in messages. */
  label: string;
}

/** The bad characters `text[start, end)`, as a handler sees them. */
export interface BadText {
  codec: Codec;
  text: string;
  start: number;
  end: number;
  /** `start` and `end` in code points, where the caller can count them faster than from the start of `text`. */
  pointRange?: () => [start: number, end: number];
  reason: string;
  /** Names the stream in messages. */
  label: string;
}

/** What to do about bad input. A method that is missing, or returns `null`, lets the error stand. */
export interface Handler {
  /** Set where a codec may do the work of `decode` itself. */
  readonly mending?: Mending;
  /** The replacement, and how many bytes (at least 1) it replaces. */
  decode?(bad: BadBytes): [replacement: string, byteCount: number] | null;
  /** The replacement, as text to encode or as bytes, and the UTF-16 index (past `start`) at which to go on. */
  encode?(bad: BadText): [replacement: string | Uint8Array, end: number] | null;
}

export function decodeError(bad: BadBytes, remedy = decodingAdvice(bad.codec, bad.input)): UnicodeDecodeError {
  const { codec, offset, reason, label } = bad;
  const bytes = new Uint8Array(bad.input.subarray(0, bad.byteCount));
  const shown = `${bytes.length === 1 ? "byte" : "bytes"} ${toHex(bytes.subarray(0, 16))}`;
  return new UnicodeDecodeError(
    `cannot decode ${label} as ${codec.name}: ${shown} at offset ${offset}: ${reason}. ${remedy}`,
    { encoding: codec.name, reason, bytes, offset },
  );
}

export function encodeError({ codec, text, start, end, pointRange, reason, label }: BadText): UnicodeEncodeError {
  const characters = text.slice(start, end);
  const [first, last] = pointRange?.() ?? [start, end].map((index) => countCodePoints(text.slice(0, index)));
  const point = hex(characters.codePointAt(0) as number, 4).toUpperCase();
  const remedy = encodingAdvice(codec, characters);
  return new UnicodeEncodeError(
    `cannot encode ${describe(characters)} (U+${point}) at index ${first} as ${codec.name} for ${label}: ${reason}. ${remedy}`,
    { encoding: codec.name, reason, characters, start: first, end: last },
  );
}

function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, "0");
}

function codePointsOf({ text, start, end }: BadText): number[] {
  return Array.from(text.slice(start, end), (character) => character.codePointAt(0) as number);
}

/** An `encode` method that spells each bad character in its own way. */
export function spellEach(spell: (codePoint: number) => string): NonNullable<Handler["encode"]> {
  return (bad) => [codePointsOf(bad).map(spell).join(""), bad.end];
}

export function backslashEscape(codePoint: number): string {
  if (codePoint < 0x100) return `\\x${hex(codePoint, 2)}`;
  return codePoint < 0x10000 ? `\\u${hex(codePoint, 4)}` : `\\U${hex(codePoint, 8)}`;
}

const isSurrogate = (codePoint: number): boolean => codePoint >= 0xd800 && codePoint <= 0xdfff;

const surrogateescape: Handler = {
  mending: "surrogateescape",
  decode({ input, byteCount }) {
    let text = "";
    // Like CPython, it takes at most four bytes at a time; the rest are decoded afresh.
    while (text.length < Math.min(byteCount, 4) && input[text.length] >= 0x80)
      text += String.fromCharCode(0xdc00 + input[text.length]);
    return text === "" ? null : [text, text.length];
  },
  encode({ text, start, end }) {
    const bytes: number[] = [];
    for (let index = start; index < end && (text.charCodeAt(index) & 0xff80) === 0xdc80; index++)
      bytes.push(text.charCodeAt(index));
    return bytes.length > 0 ? [Uint8Array.from(bytes), start + bytes.length] : null;
  },
};

const surrogatepass: Handler = {
  decode({ codec: { surrogates }, input }) {
    if (!surrogates || input.length < surrogates.byteCount) return null;
    const point = surrogates.read(input);
    return isSurrogate(point) ? [String.fromCharCode(point), surrogates.byteCount] : null;
  },
  encode(bad) {
    const { surrogates } = bad.codec;
    return surrogates ? [Uint8Array.from(codePointsOf(bad).flatMap(surrogates.write)), bad.end] : null;
  },
};

const handlers = new Map<string, Handler>([
  ["strict", {}],
  ["ignore", { mending: "ignore", decode: (bad) => ["", bad.byteCount], encode: (bad) => ["", bad.end] }],
  ["replace", { mending: "replace", decode: (bad) => ["\ufffd", bad.byteCount], encode: spellEach(() => "?") }],
  [
    "backslashreplace",
    {
      mending: "backslashreplace",
      decode: ({ input, byteCount }) => [Array.from(input.subarray(0, byteCount), backslashEscape).join(""), byteCount],
      encode: spellEach(backslashEscape),
    },
  ],
  ["xmlcharrefreplace", { encode: spellEach((codePoint) => `&#${codePoint};`) }],
  ["surrogateescape", surrogateescape],
  ["surrogatepass", surrogatepass],
]);

/** The handlers that users have added. They never hide a built-in one. */
const registered = new Map<string, Handler>();

/** Adds a built-in handler. */
export function defineHandler(name: string, handler: Handler): void {
  handlers.set(name, handler);
}

/** Adds or replaces a user's handler. */
export function addUserHandler(name: string, handler: Handler): void {
  if (handlers.has(name)) throw new ValueError(`the error handler ${describe(name)} is built in: pick another name`);
  registered.set(name, handler);
}

export function findHandler(name: string): Handler {
  const handler = handlers.get(asText(name, "errors")) ?? registered.get(name);
  if (handler) return handler;
  const remedy =
    name === "namereplace"
      ? "it is built in on Node only: add your own with registerErrorHandler()"
      : `use one of ${[...handlers.keys(), ...registered.keys()].join(", ")}`;
  throw new LookupError(`unknown error handler ${describe(name)}; ${remedy}`);
}
