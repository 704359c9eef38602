import { decode, encode, lookupCodec } from "layerio";
import { describe, expect, test } from "vitest";
import { expectDecodingAgrees, expectEncodingAgrees, testAgainstCPython } from "./agreement.js";
import {
  cpython,
  decoded,
  ENCODINGS,
  encoded,
  fromHex,
  fromLatin1,
  IS_LONG_RUN,
  isCjk,
  isUnicode,
  toHex,
} from "./reference.js";

const range = (start, end) => Array.from({ length: end - start }, (_, index) => start + index);

/** Every choice of one byte from each list, between `before` and `after`. */
function sequences(before, lists, after) {
  const choices = lists.reduce(
    (heads, list) => heads.flatMap((head) => list.map((byte) => head + String.fromCharCode(byte))),
    [before],
  );
  return Buffer.from(choices.join(after) + after, "latin1");
}

const ANY = range(0, 256);
const HIGH = range(0x80, 256);
const SEVEN_BIT = range(0x20, 0x80);
const DIGITS = range(0x30, 0x3a);
const TRAILS = IS_LONG_RUN ? ANY : range(0x30, 256);

/** Inputs that hold every code of the encoding, those that no encoder writes too. */
function everyCode(encoding) {
  if (encoding === "hz") return [sequences("~{", [SEVEN_BIT, SEVEN_BIT], "!!!~}\n"), sequences("~", [ANY], "\n")];
  if (encoding.startsWith("iso2022")) {
    const designations = [..."@ABCDOPQ"].map((last) => `\x1b$(${last}`);
    const known = designations.filter((each) => cpython("decode", toHex(fromLatin1(each)), encoding, "strict") === "");
    return [
      ...known.map((designation) =>
        Buffer.concat([fromLatin1(designation), sequences("", [SEVEN_BIT, SEVEN_BIT], "")]),
      ),
      ...[..."ABFIJ"].map((last) => sequences(`\x1b(${last}`, [ANY], "Z\n")),
      ...[..."ABF"].map((last) => sequences(`\x1b.${last}\x1bN`, [ANY], "Z\n")),
      sequences("\x1b", [[..."$&()."].map((each) => each.charCodeAt(0)), SEVEN_BIT], "B!!\x1b(B\n"),
    ];
  }
  const inputs = [sequences("", [ANY], "\n")];
  if (isCjk(encoding)) inputs.push(sequences("", [HIGH, TRAILS], "\n"));
  if (encoding.startsWith("euc_j")) inputs.push(sequences("\x8f", [HIGH, HIGH], "\n"));
  if (encoding === "euc_kr")
    inputs.push(
      sequences("\xa4\xd4", [[0xa4], range(0xa0, 0xc0), [0xa4], range(0xbe, 0xd5), [0xa4], range(0xa0, 0xd6)], "\n"),
    );
  if (encoding === "gb18030") {
    const firsts = IS_LONG_RUN ? HIGH : [0x80, 0x81, 0x84, 0x8f, 0xe3, 0xff];
    inputs.push(sequences("", [firsts, DIGITS, HIGH, DIGITS], "\n"));
  }
  return inputs;
}

describe.each(ENCODINGS.filter((name) => !isUnicode(name)))("%s", (encoding) => {
  testAgainstCPython(encoding);

  test("decodes every code as CPython does", () => {
    for (const bytes of everyCode(encoding)) expectDecodingAgrees(bytes, encoding, "replace");
  });

  if (/hkscs|0213|2004|jp_3/.test(encoding)) {
    test("encodes letters with accents as CPython does", () => {
      const letters = [..."Êêæɔʌəɚ˥˩かきくけこカキクケコセツトㇷあa"];
      const text = letters.flatMap((letter) => [..."\u0300\u0301\u0304\u030c\u309a˥˩a"].map((next) => letter + next));
      expectEncodingAgrees(text.join(" "), encoding, "replace");
    });
  }
});

test.each([
  ["809296", "cp1252", "€’–"],
  ["809296", "latin-1", "\x80\x92\x96"],
  ["8160", "shift_jis", "\u301c"],
  ["8160", "cp932", "\uff5e"],
])("%s as %s", (hex, encoding, text) => {
  expect(decode(fromHex(hex), encoding)).toBe(text);
  expect(encode(text, encoding)).toEqual(fromHex(hex));
});

test.each(["ascii", "latin-1", "cp1252", "cp864", "mac-arabic", "cp037", "cp932", "shift_jis_2004"])(
  "long ASCII with other text around it in %s",
  (encoding) => {
    const ascii = String.fromCharCode(...range(0, 128)).repeat(600);
    for (const text of [ascii, `${ascii}é${ascii}あ${ascii}`]) {
      expectEncodingAgrees(text, encoding, "replace");
      expectDecodingAgrees(fromLatin1(text), encoding, "replace");
    }
  },
);

describe("state numbers", () => {
  // Users store these, so they must never change.
  const STATES = [
    ["hz", "~{", 1, "中a"],
    ["iso2022_jp", "\x1b$B", 5, "あa"],
    ["iso2022_jp", "\x1b(J", 1, "\\¥"],
    ["iso2022_jp", "\x1b$@", 6, "あ"],
    ["iso2022_jp", "\x1b$B\x1b[1", 0x2005, "mAあ"],
    ["iso2022_jp", "\x1b$B\x1b(B", 0, "あ"],
    ["iso2022_jp_ext", "\x1b(I", 2, "ｶa"],
    ["iso2022_jp_1", "\x1b$(D", 7, "丂あ"],
    ["iso2022_jp_3", "\x1b$(O", 8, "か\u309a"],
    ["iso2022_jp_2004", "\x1b$(Q", 9, "か"],
    ["iso2022_jp_2004", "\x1b$(P", 10, "𠂉"],
    ["iso2022_jp_2", "\x1b$A\x1b.A", 0x30b, "们"],
    ["iso2022_jp_2", "\x1b.F", 0x400, "α"],
    ["iso2022_kr", "\x1b$)C", 0xc0, "가"],
    ["iso2022_kr", "\x1b$)C\x0e", 0x10c0, "가a가"],
  ];

  test.each(STATES)("%s after %j is in state %i, and an encoder goes on from it", (encoding, head, state, text) => {
    const codec = lookupCodec(encoding);
    const decoder = codec.incrementaldecoder();
    decoder.decode(fromLatin1(head));
    expect(decoder.getstate()).toEqual([new Uint8Array(0), state]);
    const encoder = codec.incrementalencoder();
    encoder.setstate(state);
    expect(decoder.decode(encoder.encode(text, true), true)).toBe(text);
    expect(encoder.getstate()).toBe(decoder.getstate()[1]);
  });

  test("an encoder refuses what a reader inside a foreign escape sequence would misread", () => {
    const encoder = lookupCodec("iso2022_jp").incrementalencoder();
    encoder.setstate(0x2000);
    expect(() => encoder.encode("あ")).toThrow(/cannot encode/);
  });
});

test("a single shift into a set that has none is a fault", () => {
  expect(decoded(fromLatin1("\x1b.J\x1bNa"), "iso2022_jp_2")).toEqual(["UnicodeDecodeError", 3, 3]);
});

test("only a real accent combines with the letter before it", () => {
  expect(encoded("か\0", "shift_jis_2004")).toBe("82a900");
  expect(encoded("か\u{1309a}", "euc_jis_2004")).toEqual(["UnicodeEncodeError", 1, 2]);
});

test("hz doubles every tilde", () => {
  const text = "中~~".repeat(200);
  expect(encode(text, "hz")).toEqual(fromLatin1("~{VP~}~~~~".repeat(200)));
});
