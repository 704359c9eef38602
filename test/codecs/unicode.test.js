import { decode, encode, lookupCodec } from "layerio";
import { describe, expect, test } from "vitest";
import { expectDecodingAgrees, expectEncodingAgrees, testAgainstCPython } from "./agreement.js";
import { decoded, decodedInChunks, ENCODINGS, encoded, fromHex, fromLatin1, isUnicode } from "./reference.js";

describe.each(ENCODINGS.filter(isUnicode))("%s", (encoding) => {
  testAgainstCPython(encoding);

  test("passes surrogates through long text as CPython does", () => {
    const text = `${"aé中😀".repeat(9000)}\udc80a`.repeat(3);
    expectEncodingAgrees(text, encoding, "surrogatepass");
    expectDecodingAgrees(encode(text, encoding, "surrogatepass"), encoding, "surrogatepass");
  });
});

test("long UTF-8 holds every character, at every alignment", () => {
  const points = Array.from({ length: 0x110000 - 0x800 }, (_, index) => (index < 0xd800 ? index : index + 0x800));
  const characters = points.map((point) => String.fromCodePoint(point));
  const shuffled = characters.map((character, index) => character + characters[(index * 7919) % 0x1000]).join("");
  for (let shift = 0; shift < 8; shift++) {
    const text = "a".repeat(shift) + shuffled;
    expect(decode(Buffer.from(text)) === text).toBe(true);
  }
});

describe("byte-order marks", () => {
  test.each([
    ["utf-8", "efbbbf61", "\ufeffa"],
    ["utf-8-sig", "efbbbfefbbbf61", "\ufeffa"],
    ["utf-8-sig", "61", "a"],
    ["utf-16", "feff0061", "a"],
    ["utf-16", "fffe", ""],
    ["utf-16", "", ""],
    ["utf-16-le", "fffe6100", "\ufeffa"],
    ["utf-32", "0000feff00000061", "a"],
    ["utf-8-sig", "efbb", ["UnicodeDecodeError", 0, 2]],
    ["utf-8-sig", "efbbbf61ff", ["UnicodeDecodeError", 4, 1]],
  ])("%s reads %s", (encoding, hex, expected) => {
    expect(decoded(fromHex(hex), encoding)).toEqual(expected);
    expect(decodedInChunks(fromHex(hex), encoding, "strict", 1)).toEqual(expected);
  });

  test.each([
    ["utf-16", "6100"],
    ["utf-32", "61000000"],
  ])("%s without one is little-endian as a whole, and an error as a stream", (encoding, hex) => {
    expect(decode(fromHex(hex), encoding)).toBe("a");
    expect(decodedInChunks(fromHex(hex), encoding, "replace", 1)).toEqual(["UnicodeDecodeError", 0, hex.length / 2]);
  });

  test("the mark is still written after a call that threw, and again after reset", () => {
    const encoder = lookupCodec("utf-16").incrementalencoder();
    expect(() => encoder.encode("\ud800")).toThrow();
    expect(encoder.encode("a")).toEqual(fromHex("fffe6100"));
    expect(encoder.encode("a")).toEqual(fromHex("6100"));
    encoder.reset();
    expect(encoder.encode("")).toEqual(fromHex("fffe"));
  });

  test("the byte order is part of a decoder's state", () => {
    const [first, second] = [0, 1].map(() => lookupCodec("utf-16").incrementaldecoder());
    expect(first.getstate()).toEqual([fromHex(""), 2]);
    first.decode(fromHex("feff00"));
    expect(first.getstate()).toEqual([fromHex("00"), 1]);
    second.setstate(first.getstate());
    expect(second.decode(fromHex("61"))).toBe("a");
    expect(() => second.setstate([fromHex(""), 3])).toThrow(/not a state of utf-16/);
  });
});

test("a lone surrogate is an error, counted in code points", () => {
  expect(encoded("😀\ud800\ud800a", "utf-8")).toEqual(["UnicodeEncodeError", 1, 3]);
});

describe("a long utf-7 run", () => {
  const text = "😀中😀".repeat(5000);
  const bytes = encode(text, "utf-7");

  test.each([7, 1000, 4097])("decodes in chunks of %i", (size) => {
    expect(decodedInChunks(bytes, "utf-7", "strict", size)).toBe(text);
  });

  test("is not all held back, and an encoder goes on from inside it", () => {
    const decoder = lookupCodec("utf-7").incrementaldecoder();
    const head = decoder.decode(bytes.subarray(0, 30000));
    const [pending, state] = decoder.getstate();
    expect(pending.length).toBeLessThan(4200);
    expect(state).toBe(1);
    const encoder = lookupCodec("utf-7").incrementalencoder();
    encoder.setstate(state);
    const joined = Buffer.concat([bytes.subarray(0, 30000 - pending.length), encoder.encode("abc", true)]);
    expect(decode(joined, "utf-7")).toBe(`${head}abc`);
  });

  test("ends at a fault", () => {
    expectDecodingAgrees(fromLatin1(`+${"AGEAYQBh".repeat(2000)}A-plain`), "utf-7", "replace");
  });
});
