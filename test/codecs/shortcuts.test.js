// Long input and short writes take faster ways than the plain codec, which other tests hold against CPython.
import fc from "fast-check";
import { BytesIO, decode, encode, lookupCodec, registerErrorHandler, TextIOWrapper, wrap } from "layerio";
import { expect, test } from "vitest";
import { chunksOf, runs } from "../support/helpers.js";

const TABLES = ["ascii", "cp1252", "cp1251", "cp424", "cp932", "shift_jis", "euc_jp", "euc_kr", "gb18030", "big5hkscs"];
const ENCODINGS = [...TABLES, "web:shift_jis", "web:gbk", "utf-8", "utf-16-le", "utf-16-be"];
const PIECES = [
  "a",
  "some plain words ",
  "\n",
  "\0",
  "\\~",
  "é",
  "€",
  "Ê",
  "я",
  "東京",
  "ｶ",
  "한",
  "丂",
  "😀",
  "\ufffd",
];

const textFrom = (pieces, size) => fc.array(fc.constantFrom(...pieces), { size }).map((parts) => parts.join(""));

/** What `call` gives, or the facts of its Unicode error. */
function outcomeOf(call) {
  try {
    return call();
  } catch (error) {
    if (error.reason === undefined) throw error;
    return [error.name, error.reason, error.offset];
  }
}

test.each(ENCODINGS)("short writes in %s give the bytes and the counts of the plain codec", (encoding) => {
  const texts = fc.array(textFrom([...PIECES, "\ud83d", "\ude00"], "small"));
  const property = fc.property(texts, fc.constantFrom("\n", "\r\n"), (written, newline) => {
    const memory = new BytesIO();
    const stream = wrap(memory, "w", { encoding, newline, errors: "backslashreplace" });
    const lines = written.map((text) => `${text}.`);
    expect(lines.map((line) => stream.write(line))).toEqual(lines.map((line) => [...line].length));
    stream.flush();
    const whole = lines.join("").replaceAll("\n", newline);
    expect(memory.getvalue()).toEqual(encode(whole, encoding, "backslashreplace"));
  });
  fc.assert(property, runs(40));
});

/** Long text in `encoding`, cut anywhere, with some of its bytes overwritten. */
const damaged = (encoding) =>
  fc
    .tuple(textFrom(PIECES, "medium"), fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }), fc.nat(3))
    .map(([text, changes, cut]) => {
      const bytes = encode(`${text}.`.repeat(Math.ceil(700 / (text.length + 1))), encoding, "replace");
      for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
      return bytes.subarray(0, bytes.length - cut);
    });

test.each(TABLES)("long input in %s decodes as it does in short pieces", (encoding) => {
  const property = fc.property(damaged(encoding), (bytes) => {
    const decoder = lookupCodec(encoding).incrementaldecoder();
    const inPieces = () =>
      chunksOf(bytes, 100).reduce((text, piece) => text + decoder.decode(piece), "") +
      decoder.decode(new Uint8Array(), true);
    expect(outcomeOf(() => decode(bytes, encoding))).toEqual(outcomeOf(inPieces));
  });
  fc.assert(property, runs(30));
});

const ONE_AT_A_TIME = {
  replace: () => "\ufffd",
  ignore: () => "",
  backslashreplace: ({ bytes }) => Array.from(bytes, (byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join(""),
  surrogateescape(error) {
    if (error.bytes[0] < 0x80) throw error;
    return String.fromCharCode(...Array.from(error.bytes, (byte) => 0xdc00 + byte));
  },
};

test.each(
  ["ascii", "cp1252", "cp424", "utf-8"].flatMap((name) => Object.keys(ONE_AT_A_TIME).map((errors) => [name, errors])),
)(
  "noise in %s with %s gives the lines and positions of a handler that is called for each fault",
  (encoding, errors) => {
    registerErrorHandler("each", ONE_AT_A_TIME[errors]);
    const read = (bytes, handler) => {
      const stream = new TextIOWrapper(new BytesIO(bytes), { encoding, errors: handler });
      const seen = [];
      const step = () => seen.push(stream.read(7), stream.readline(), stream.tell());
      return [outcomeOf(() => Array.from({ length: 12 }, step).length), seen];
    };
    const noise = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(10, 65, 66)), { maxLength: 150, size: "max" });
    const property = fc.property(noise, fc.constantFrom(1, 12), (values, repeats) => {
      const bytes = Uint8Array.from([46, ...Array(repeats).fill(values).flat()]);
      expect(read(bytes, errors)).toEqual(read(bytes, "each"));
    });
    fc.assert(property, runs(10));
  },
);
