import { constants } from "node:buffer";
import {
  decode,
  encode,
  LimitError,
  LookupError,
  lookupCodec,
  registerCodec,
  registerErrorHandler,
  UnicodeDecodeError,
  UnicodeEncodeError,
  ValueError,
} from "layerio";
import { describe, expect, test } from "vitest";

const bytesOf = (latin1) => Uint8Array.from(latin1, (character) => character.charCodeAt(0));

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}

describe("encode and decode", () => {
  test("default to strict UTF-8, and give a plain array of the exact size", () => {
    const bytes = encode("aé");
    expect(bytes).toStrictEqual(bytesOf("a\xc3\xa9"));
    expect(bytes.buffer.byteLength).toBe(3);
    expect(encode("")).not.toBe(encode(""));
    expect(decode(bytes.buffer)).toBe("aé");
    expect(decode(new DataView(bytes.buffer, 1))).toBe("é");
  });

  test("errors carry the facts", () => {
    expect(thrownBy(() => decode(bytesOf("ok\xff")))).toMatchObject({
      encoding: "utf-8",
      offset: 2,
      bytes: bytesOf("\xff"),
    });
    expect(thrownBy(() => encode("é外😀a", "latin-1"))).toMatchObject({ start: 1, end: 3, characters: "外😀" });
  });

  test("refuse bad arguments", () => {
    expect(() => encode(bytesOf("a"))).toThrow(TypeError);
    expect(() => decode("a")).toThrow(TypeError);
    expect(() => encode("a", null)).toThrow(TypeError);
    expect(() => encode("a", "utf-8", "lenient")).toThrow(LookupError);
  });

  test("a handler that only encodes lets a decoding error stand", () => {
    expect(() => decode(bytesOf("\xff"), "ascii", "xmlcharrefreplace")).toThrow(UnicodeDecodeError);
  });

  test("text past the longest string is a LimitError", () => {
    const long = "x".repeat(2 ** 20);
    registerErrorHandler("long", () => long);
    const bytes = new Uint8Array(Math.ceil(constants.MAX_STRING_LENGTH / long.length) + 1).fill(0xff);
    expect(() => decode(bytes, "ascii", "long")).toThrow(LimitError);
  });
});

describe("incremental objects", () => {
  test("errors can be assigned between calls", () => {
    const codec = lookupCodec("ascii");
    const [decoder, encoder] = [codec.incrementaldecoder(), codec.incrementalencoder()];
    expect(() => decoder.decode(Uint8Array.of(0xff))).toThrow(UnicodeDecodeError);
    decoder.errors = encoder.errors = "replace";
    expect([decoder.decode(Uint8Array.of(0xff)), encoder.encode("é")]).toEqual(["\ufffd", Uint8Array.of(0x3f)]);
    expect(() => Object.assign(decoder, { errors: "replaced" })).toThrow(LookupError);
    expect(decoder.errors).toBe("replace");
  });

  test("a decoder that throws consumes nothing, and counts from the start of the stream", () => {
    const decoder = lookupCodec("iso2022_jp").incrementaldecoder();
    expect(decoder.decode(bytesOf("ab\x1b$B$"))).toBe("ab");
    expect(thrownBy(() => decoder.decode(bytesOf('"\x1b(B\xff'))).offset).toBe(10);
    expect(decoder.getstate()).toEqual([bytesOf("$"), 5]);
    expect(decoder.decode(bytesOf('"$'))).toBe("あ");
    decoder.setstate(decoder.getstate());
    expect(thrownBy(() => decoder.decode(bytesOf(""), true)).offset).toBe(7);
    decoder.reset();
    expect(thrownBy(() => decoder.decode(bytesOf("$\xff"))).offset).toBe(1);
  });

  test("a decoder shares no memory with its caller", () => {
    const decoder = lookupCodec("utf-8").incrementaldecoder();
    const chunk = Buffer.from([0xc3]);
    decoder.decode(chunk);
    chunk.fill(0);
    decoder.getstate()[0].fill(0);
    expect(decoder.decode(bytesOf("\xa9"))).toBe("é");
  });

  test("an encoder that throws consumes nothing", () => {
    const encoder = lookupCodec("iso2022_jp_2004").incrementalencoder();
    expect(encoder.encode("aか")).toEqual(bytesOf("a"));
    expect(() => encoder.encode("あ😀")).toThrow(UnicodeEncodeError);
    expect(encoder.encode("", true)).toEqual(bytesOf("\x1b$B$+\x1b(B"));
  });

  test("bad states are refused", () => {
    const codec = lookupCodec("hz");
    expect(() => codec.incrementaldecoder().setstate(0)).toThrow(TypeError);
    expect(() => codec.incrementaldecoder().setstate([bytesOf(""), -1])).toThrow(ValueError);
    expect(() => codec.incrementalencoder().setstate(0.5)).toThrow(TypeError);
  });
});

describe("registerErrorHandler", () => {
  function using(handler) {
    registerErrorHandler("custom", handler);
    return "custom";
  }

  test("a replacement stands for all of the bad input", () => {
    expect(
      decode(
        bytesOf("a\xe4\xb8b"),
        "utf-8",
        using((error) => `<${error.offset}:${error.bytes}>`),
      ),
    ).toBe("a<1:228,184>b");
    expect(
      encode(
        "a😀éb",
        "ascii",
        using((error) => `<${error.start}-${error.end}>`),
      ),
    ).toEqual(bytesOf("a<1-3>b"));
    expect(
      encode(
        "é",
        "ascii",
        using(() => bytesOf("\xff")),
      ),
    ).toEqual(bytesOf("\xff"));
  });

  test("resumeAt counts as the error does", () => {
    expect(
      decode(
        bytesOf("a\xe4\xb8b"),
        "utf-8",
        using((error) => [`${error.offset}`, error.offset + 1]),
      ),
    ).toBe("a12b");
    const stepwise = using((error) => [`${error.start}${error.end}`, error.start + 1]);
    expect(encode("😀😀-😀é", "ascii", stepwise)).toEqual(bytesOf("0212-3545"));
  });

  test("a replacement is encoded in the current shift state, and is never held back", () => {
    expect(
      encode(
        "あ😀あ",
        "iso2022_jp",
        using(() => "〓"),
      ),
    ).toEqual(encode("あ〓あ", "iso2022_jp"));
    expect(
      encode(
        "😀a",
        "shift_jis_2004",
        using(() => "か"),
      ),
    ).toEqual(encode("かa", "shift_jis_2004"));
  });

  test("a handler may itself decode", () => {
    const fallback = using((error) => decode(error.bytes, "cp437"));
    expect(decode(bytesOf("\xe9\x81\xe9"), "cp1252", fallback)).toBe("éüé");
  });

  test("the first error stands if the replacement cannot be encoded", () => {
    expect(
      thrownBy(() =>
        encode(
          "aé",
          "ascii",
          using(() => "ü"),
        ),
      ),
    ).toMatchObject({ characters: "é", start: 1 });
  });

  test("what a handler throws comes out", () => {
    const failure = new Error("mine");
    const failing = using(() => {
      throw failure;
    });
    expect(thrownBy(() => decode(bytesOf("\xff"), "ascii", failing))).toBe(failure);
  });

  test.each([
    [undefined, TypeError],
    [7, TypeError],
    [["?"], TypeError],
    [["?", 1.5], TypeError],
    [["?", 1], ValueError],
    [["?", -1], ValueError],
    [["?", 3], ValueError],
  ])("the result %j is refused", (result, errorClass) => {
    const errors = using(() => result);
    for (const action of [() => decode(bytesOf("a\xffb"), "ascii", errors), () => encode("aéb", "ascii", errors)]) {
      expect(action).toThrow(errorClass);
      expect(action).toThrow(/error handler "custom"/);
    }
  });

  test("built-in names and non-functions are refused", () => {
    for (const name of ["strict", "namereplace"])
      expect(() => registerErrorHandler(name, () => "")).toThrow(/built in/);
    expect(() => registerErrorHandler("mine", "?")).toThrow(TypeError);
  });
});

describe("registerCodec", () => {
  // Lowercase letters, where "^" switches to capitals and back.
  registerCodec({
    name: "caret-case",
    aliases: ["carets"],
    stateful: true,
    decode(bytes, { state }) {
      let text = "";
      for (const [consumed, byte] of bytes.entries()) {
        if (byte === 0x5e) state = 1 - state;
        else if (byte >= 0x61 && byte <= 0x7a) text += String.fromCharCode(byte - 32 * state);
        else return { text, consumed, state, invalid: 1, reason: "not a letter" };
      }
      return { text, state };
    },
    encode(text, { state, final }) {
      const [letters] = /^[a-z]*/i.exec(text);
      let spelt = "";
      for (const letter of letters) {
        const wanted = letter < "a" ? 1 : 0;
        spelt += (wanted === state ? "" : "^") + letter.toLowerCase();
        state = wanted;
      }
      if (letters !== text) return { bytes: bytesOf(spelt), state, consumed: letters.length, invalid: 1 };
      return final && state === 1 ? { bytes: bytesOf(`${spelt}^`), state: 0 } : { bytes: bytesOf(spelt), state };
    },
  });

  test("a registered codec has names, state and error handling", () => {
    expect(lookupCodec("CARETS").name).toBe("caret-case");
    expect(encode("aB-C", "Caret_Case", "ignore")).toEqual(bytesOf("a^bc^"));
    expect(thrownBy(() => encode("a😀", "carets"))).toMatchObject({ characters: "😀", start: 1, end: 2 });
    const decoder = lookupCodec("carets").incrementaldecoder("replace");
    expect(decoder.decode(bytesOf("a^b")) + decoder.decode(bytesOf("-c"))).toBe("aB\ufffdC");
    expect(thrownBy(() => decode(bytesOf("a-"), "carets"))).toMatchObject({ offset: 1, reason: "not a letter" });
  });

  let count = 0;
  function codecGiving(result) {
    const name = `fixed${count++}`;
    registerCodec({ name, decode: () => result, encode: () => result });
    return name;
  }

  test("bytes that are still unfinished at the end are a fault", () => {
    const name = codecGiving({ text: "", consumed: 0 });
    expect(lookupCodec(name).incrementaldecoder().decode(bytesOf("ab"))).toBe("");
    expect(thrownBy(() => decode(bytesOf("ab"), name))).toMatchObject({ offset: 0, bytes: bytesOf("ab") });
  });

  const valid = { text: "a", bytes: bytesOf("a") };

  test.each([
    ["nothing", undefined],
    ["no output", {}],
    ["more than it got", { ...valid, consumed: 3 }],
    ["a fault past the end", { ...valid, invalid: 1 }],
    ["a negative count", { ...valid, consumed: -1 }],
    ["output from no input", { ...valid, consumed: 0 }],
    ["a state without being stateful", { ...valid, state: 1 }],
  ])("a codec that gives %s is named in the error", (_, result) => {
    const name = codecGiving(result);
    expect(() => decode(bytesOf("ab"), name)).toThrow(`codec ${name}`);
    expect(() => encode("ab", name)).toThrow(`codec ${name}`);
  });

  test("taken names are refused, and then nothing is registered", () => {
    const functions = { decode: () => valid, encode: () => valid };
    for (const taken of ["UTF8", "sjis", "carets", "locale", "-"]) {
      expect(() => registerCodec({ ...functions, name: "fresh", aliases: [taken] })).toThrow(ValueError);
    }
    expect(() => lookupCodec("fresh")).toThrow(LookupError);
    expect(() => registerCodec({ name: "fresh" })).toThrow(TypeError);
    expect(() => registerCodec({ ...functions, name: "fresh", alias: [] })).toThrow(TypeError);
    registerCodec({ ...functions, name: "punycode" });
    expect(decode(bytesOf("x"), "punycode")).toBe("a");
  });
});
