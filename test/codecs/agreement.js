// The comparisons with CPython that every encoding faces.

import { lookupCodec } from "layerio";
import { expect, test } from "vitest";
import {
  cpython,
  decoded,
  decodedInChunks,
  encoded,
  fromHex,
  fromLatin1,
  IS_LONG_RUN,
  isCjk,
  isUnicode,
  toHex,
} from "./reference.js";

const DECODE_HANDLERS = ["strict", "ignore", "replace", "backslashreplace", "surrogateescape", "surrogatepass"];
const ENCODE_HANDLERS = [...DECODE_HANDLERS, "xmlcharrefreplace", "namereplace"];

const CHARACTERS = [
  ..."aZ0 +-~\\\n\r\t?é¥‾€ßÊêæЖαاあかカｶ日本語中丂凜俱么가똠갂ㅤ˥˩😀𠀋𠂉\x1b\x7f\x80\u0304\u0300\u309a\ufeff\uffff",
  "か\u309a",
  "Ê\u0304",
];
const LONE_SURROGATES = ["\udc80", "\udcff", "\udc41", "\ud800."];

/** Bytes that mean something special to the encodings whose names match. */
const FRAGMENTS = [
  [
    /^iso2022/,
    "\x1b \x1b( \x1b$ \x1b$B \x1b$@ \x1b$A \x1b(B \x1b(J \x1b(I \x1b)B \x1b)I \x1b$(D \x1b$(C \x1b$)C \x1b$)B \x1b$(O \x1b$(Q \x1b$(P \x1b&@ \x1b&@\x1b$B \x1b.A \x1b.F \x1b.B \x1b(A \x1bN \x1bNi \x1b[1m \x1b(0123456789abcdef \x0e \x0f \n",
  ],
  [/^hz/, "~ ~{ ~} ~~ ~\n \n"],
  [/^utf-7/, "+ - +- +A +AG +AGE +2D0 +2D3eAA +3gA AAAA / \x80"],
  [/^utf-8/, "\xed\xa0\x80 \xed\xb0 \xed \xf0\x90 \xf4\x90 \xe0\x80 \xc0\x80 \xef\xbb\xbf \xef\xbb"],
  [/^utf-(16|32)/, "\x00\xd8 \xd8\x00 \x00\xdc \xdc\x00 \x00\xd8\x00\x00 \x00\x00\xdc\x00 \x00\x11\x11\x00 \xff\xfe"],
  [/^euc_kr/, "\xa4\xd4 \xa4\xd4\xa4\xa1\xa4\xbf \xa4\xd4\xa4\xa3\xa4\xbf\xa4\xd4 \xa4\xa1"],
  [/^euc_j/, "\x8e \x8f \x8f\xa1 \xae\xa1"],
  [/^shift/, "\x87\x9f"],
  [/^gb18030/, "\x81\x30 \x84\x31\xa4\x39 \x84\x31\xa5\x30 \x90\x30\x81\x30 \xe3\x32\x9a\x35 \xe3\x32\x9a\x36"],
];

/** Gives integers below a bound, the same ones for the same seed. */
function seededRandom(seed) {
  let state = [...seed].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), 7);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

function sampleTexts(encoding, characters) {
  const random = seededRandom(encoding);
  const isSingleByte = !isCjk(encoding) && !isUnicode(encoding);
  const count = (isSingleByte ? 6 : 80) * (IS_LONG_RUN ? 25 : 1);
  const text = () => Array.from({ length: random(9) }, () => characters[random(characters.length)]).join("");
  return Array.from({ length: count }, text);
}

/** Compares plainly first, since a diff of megabytes takes minutes. */
function expectSame(actual, expected, context) {
  if (actual === expected || JSON.stringify(actual) === JSON.stringify(expected)) return;
  let start = 0;
  if (typeof actual === "string") while (actual[start] === expected[start]) start++;
  const excerpt = (result) => result.slice(Math.max(start - 20, 0), start + 60);
  expect(excerpt(actual), context).toEqual(excerpt(expected));
}

export function expectDecodingAgrees(bytes, encoding, errors) {
  expectSame(decoded(bytes, encoding, errors), cpython("decode", toHex(bytes), encoding, errors), errors);
}

export function expectEncodingAgrees(text, encoding, errors) {
  expectSame(encoded(text, encoding, errors), cpython("encode", text, encoding, errors), errors);
}

/** Encodes every code point, and decodes the result. The short run skips planes that the encoding has nothing in. */
function expectRepertoireAgrees(encoding) {
  const spans = [
    [0, 0xd800],
    [0xe000, 0x10000],
  ];
  if (IS_LONG_RUN) spans.push([0xd800, 0xdc00], [0xdc00, 0xe000], [0x10000, 0x110000]);
  else if (/hkscs|0213|2004|jp_3/.test(encoding)) spans.push([0x20000, 0x30000]);
  else spans.push([0x10000, 0x10800], [0x10f800, 0x110000]);
  for (const [start, end] of spans) {
    const expected = cpython("encode_span", start, end, encoding);
    expectSame(encoded(textOfSpan(start, end), encoding, "ignore"), expected, `from ${start}`);
    expectDecodingAgrees(Buffer.from(expected, "hex"), encoding, "replace");
  }
}

const spanTexts = new Map();

function textOfSpan(start, end) {
  const key = `${start}-${end}`;
  if (!spanTexts.has(key)) {
    spanTexts.set(key, Array.from({ length: end - start }, (_, index) => String.fromCodePoint(start + index)).join(""));
  }
  return spanTexts.get(key);
}

function expectDamagedInputAgrees(encoding) {
  const random = seededRandom(`damage ${encoding}`);
  const fragments =
    FRAGMENTS.find(([pattern]) => pattern.test(encoding))?.[1]
      .split(" ")
      .map(fromLatin1) ?? [];
  // A marked stream keeps its mark: without one, only whole-input decoding accepts it.
  const keptCount = { "utf-16": 2, "utf-32": 4 }[encoding] ?? 0;
  const inputs = cpython("each", "encode", sampleTexts(encoding, CHARACTERS), encoding, "ignore").map((hex) => {
    const bytes = [...fromHex(hex)];
    for (let left = random(4); left >= 0; left--) {
      const insertion = fragments.length > 0 && random(3) > 0 ? fragments[random(fragments.length)] : [random(256)];
      bytes.splice(keptCount + random(bytes.length + 1 - keptCount), random(3), ...(random(5) > 0 ? insertion : []));
    }
    return Uint8Array.from(bytes);
  });
  for (const errors of DECODE_HANDLERS) {
    cpython("each", "decode", inputs.map(toHex), encoding, errors).forEach((expected, index) => {
      const bytes = inputs[index];
      const context = `${toHex(bytes)} under ${errors}`;
      expectSame(decoded(bytes, encoding, errors), expected, context);
      for (let size = 1; size <= bytes.length; size++) {
        expectSame(decodedInChunks(bytes, encoding, errors, size), expected, `${context} in chunks of ${size}`);
      }
    });
  }
}

function expectUnencodableTextAgrees(encoding) {
  // CPython's hz loses half of a "~~" that falls on the end of its buffer.
  const characters = CHARACTERS.filter((character) => encoding !== "hz" || character !== "~");
  const texts = sampleTexts(encoding, [...characters, ...LONE_SURROGATES]);
  for (const errors of ENCODE_HANDLERS) {
    cpython("each", "encode", texts, encoding, errors).forEach((expected, index) => {
      expectSame(encoded(texts[index], encoding, errors), expected, `${JSON.stringify(texts[index])} under ${errors}`);
    });
  }
}

/** Each character goes to a new encoder that has only the state of the one before. */
function expectIncrementalEncodingAgrees(encoding) {
  const inputs = sampleTexts(encoding, CHARACTERS).map((text) => [...text, ""]);
  const codec = lookupCodec(encoding);
  cpython("each", "encode_chunks", inputs, encoding).forEach((expected, index) => {
    const chunks = inputs[index];
    let state = codec.incrementalencoder().getstate();
    const actual = chunks.map((chunk) => {
      const encoder = codec.incrementalencoder("replace");
      encoder.setstate(state);
      const bytes = encoder.encode(chunk, chunk === "");
      state = encoder.getstate();
      return toHex(bytes);
    });
    expectSame(actual, expected, JSON.stringify(chunks));
  });
}

export function testAgainstCPython(encoding) {
  test("has CPython's repertoire", () => expectRepertoireAgrees(encoding));
  test("decodes damaged input as CPython does, in chunks of any size", () => expectDamagedInputAgrees(encoding));
  test("treats unencodable text as CPython does", () => expectUnencodableTextAgrees(encoding));
  test("encodes character by character as CPython does", () => expectIncrementalEncodingAgrees(encoding));
}
