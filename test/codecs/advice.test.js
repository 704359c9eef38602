// Each test takes the remedy from the message, and follows it.

import { writeFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { BytesIO, decode, encode, lookupCodec } from "layerio";
import { detectEncoding } from "layerio/detect";
import { describe, expect, test } from "vitest";
import { SAVED, TEXTS, WIDE } from "../detect/texts.js";
import { bytes, chunksOf, collect, failure, file, hex, latin1, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

/** The options that `message` names, in order. */
function remediesIn({ message }, source) {
  return Array.from(message.matchAll(/\{ (\w+): (?:"([^"]+)"|detectEncoding\(source\)) \}/g), ([, name, value]) => ({
    [name]: value ?? detectEncoding(source),
  }));
}

describe.each(stacks)("$name", ({ open, wrap, lines, readText }) => {
  const readers = [
    (path, options) => readText(path, options),
    (path, options) => collect(lines(path, { ...options, keepEnds: true })).then((all) => all.join("")),
    (path, options) =>
      collect(lines(path, { ...options, keepEnds: true, reverse: true })).then((all) => all.reverse().join("")),
  ];
  const piped = (data, size, options) => wrap(chunksOf(data, size).values(), options);

  /** Fails to read `path` in each way, and then reads it with the first remedy. */
  async function expectRemedy(path, options, text, ways = readers) {
    for (const read of ways) {
      const [remedy] = remediesIn(await failure(() => read(path, options)), path);
      expect(await read(path, { ...options, ...remedy })).toBe(text);
    }
  }

  test.each(SAVED.filter(({ encoding }) => !/2022|hz/.test(encoding)))(
    "$encoding with no encoding",
    ({ text, encoding }) => expectRemedy(file(encode(text, encoding)), {}, text),
  );

  test.each([
    ["shift_jis", "cp932", "①髙"],
    ["euc_jp", "web:euc-jp", "①髙"],
    ["gb2312", "gbk", "镕"],
    ["gbk", "gb18030", "𠀋"],
    ["euc-kr", "cp949", "똠"],
    ["big5", "cp950", "€碁"],
    ["big5", "big5hkscs", "嘅"],
    ["shift_jis", "utf-8", TEXTS[4][0]],
    ["gb2312", "utf-8", TEXTS[6][0]],
    ["gb2312", "cp1252", "Herr Müller wohnt in der Nähe von München.\n"],
    ["gb2312", "cp932", "これは日本語のテキストです。\n"],
    ["ascii", "utf-8", "café"],
    ["cp1252", "utf-8", "“quoted”"],
    ["utf-8", "utf-16", "café"],
    ["utf-16", "utf-16-be", "one café\n"],
    ["utf-16", "utf-16-le", "one café\n"],
    ["utf-32", "utf-16-be", "one café\n"],
    ["utf-16", "utf-8", "one café\n"],
  ])("read as %s when it is %s", async (encoding, saved, text) => {
    await expectRemedy(file(encode(text, saved)), { encoding }, text, readers.slice(0, 2));
  });

  test("damaged UTF-8 is not sent to a code page", async () => {
    const path = file(Buffer.concat([bytes("Привет, "), hex("ff"), bytes("мир")]));
    const [detected, replacing] = remediesIn(await failure(() => readText(path)), path);
    expect([detected, await readText(path, replacing)]).toEqual([{ encoding: "utf-8" }, "Привет, \ufffdмир"]);
  });

  test("compressed data", async () => {
    const text = TEXTS[3][0];
    await expectRemedy(file(gzipSync(text)), {}, text, readers.slice(0, 2));
    await expectRemedy(file(gzipSync(encode(text, "cp932"))), { encoding: "cp932" }, text, readers.slice(0, 2));
    expect((await failure(() => piped(gzipSync(text), 1).read())).message).toContain("gzip data: pass { compression");
    expect((await failure(() => readText(file(hex("28b52ffd0400"))))).message).toContain(
      "zstd data: pass { compression",
    );
    expect((await failure(() => readText(file(hex("fd377a585a00"))))).message).toContain("xz data: unpack it");

    const path = `${file()}.br`;
    writeFileSync(path, brotliCompressSync(encode(text, "cp1251")));
    const [compression] = remediesIn(await failure(() => readText(path)), path);
    expect((await failure(() => readText(path, compression))).message).toContain('its stream in mode "rb"');
    const encoding = await using(open(path, "rb", compression), detectEncoding);
    expect(await readText(path, { ...compression, encoding })).toBe(text);
  });

  test.each([
    [undefined, 1],
    ["utf-16-le", 2],
    ["utf-32-be", 1],
    ["gb18030", 1],
  ])("a seek into a character of %s", (encoding, offset) =>
    using(open(file(encode("😀\n", encoding)), { encoding }), async (stream) => {
      const start = await stream.tell();
      await stream.seek(offset);
      expect((await failure(() => stream.read())).message).toContain("inside a character: use a position from tell()");
      await stream.seek(start);
      expect(await stream.read()).toBe("😀\n");
    }),
  );

  test("bad bytes well after a seek are not blamed on it", async () => {
    const stream = wrap(new BytesIO(latin1("one caf\xe9\n")));
    await stream.seek(4);
    expect((await failure(() => stream.read())).message).not.toContain("seek");
  });

  describe.each(WIDE)("%s without a mark", (encoding) => {
    test.each([
      "a\n",
      "abc",
      "\x01id\x1fname\n",
      "one\0two\0",
      "a\nb\nc\nd\n",

      "name",
      "\n\nlate\n",
      "id,名前\r\n1,東京\r\n",
      "नमस्ते दुनिया",
      "x".repeat(130),
      TEXTS[3][0],
    ])("is refused, however it arrives (%#)", async (text) => {
      const data = encode(text, encoding);
      for (const size of [1, 3, 1000]) {
        const found = [];
        const error = await failure(() => collect(piped(data, size, { errors: "replace" }), found));
        expect([remediesIn(error)[0], found.join("").trim()]).toEqual([{ encoding }, ""]);
      }
      await expectRemedy(file(data), { newline: "" }, text);
    });
  });

  test.each(["user\0pass\0\n", "SET\0a\0value\n", "id\0a\0value\n", "{}\n\0"])(
    "the line of %j comes without a wait for more",
    async (message) => {
      function* source() {
        yield bytes(message);
        throw new Error("a socket would wait here");
      }
      expect(await wrap(source()).readline()).toBe(message.slice(0, message.indexOf("\n") + 1));
    },
  );

  test("a letter that web:big5 only reads is refused by its own write", async () => {
    const target = new BytesIO();
    const stream = wrap(target, "w", { encoding: "web:big5" });
    expect((await failure(() => stream.write("Ê"))).characters).toBe("Ê");
    await stream.write("ok");
    await stream.flush();
    expect(decode(target.getvalue())).toBe("ok");
  });

  test.each(["./a\0./bc\0./def\0./gh\0./i\0\n", "ab\0cd\0ef\0gh\0ijk\0HEAD\n\0"])(
    "the list %j is read",
    async (list) => {
      for (const text of [list, `x${list}`]) expect(await piped(bytes(text), 1).read()).toBe(text);
    },
  );

  test("NULs that are meant can be read", async () => {
    const data = bytes("a\0b\0c\0d\0");
    const [, meant] = remediesIn(await failure(() => piped(data, 1).read()));
    expect(await piped(data, 1, meant).read()).toBe("a\0b\0c\0d\0");
    expect(await collect(piped(data, 1).lines({ delimiter: "\0" }))).toEqual(["a", "b", "c", "d"]);
    for (const text of ["./a\0./bc\0./def\0", ".\0", ".\0./a\0", "a\0b\0", "a\0b\0c\0d", "a\n\0\0\0", "\0"])
      expect(await piped(bytes(text), 1).read()).toBe(text);
  });
});

test("gzip data is named without a stream too", () => {
  expect(() => decode(gzipSync("a"))).toThrow("gzip data: decompress it");
});

test("wide text whose first characters spell a line of ASCII is refused", () => {
  expect(() => stacks[0].wrap(encode("你上 hello\n", "utf-16-le")).read()).toThrow('{ encoding: "utf-16-le" }');
});

test.each(WIDE)("a line of %s whose bytes are all ASCII is refused", (encoding) => {
  expect(() => stacks[0].wrap(encode("你好,世界\r\n", encoding)).read()).toThrow(`{ encoding: "${encoding}" }`);
});

test("letters that are also letters in the other byte order do not mislead", () => {
  expect(() => stacks[0].wrap(encode("ДВА\n", "utf-16-be")).read()).toThrow('{ encoding: "utf-16-be" }');
});

test("an incremental decoder that lacks a mark names the right byte order", async () => {
  const data = encode("one\n", "utf-16-be");
  const [{ encoding }] = remediesIn(await failure(() => lookupCodec("utf-16").incrementaldecoder().decode(data)));
  expect(decode(data, encoding)).toBe("one\n");
});

test.each([
  ["東", "cp1252", ["東", "?"]],
  ["\ud83d\uff01", "utf-8", ["?\uff01"]],
  ["a\ud800", "cp1252", ["a?"]],
  ["caf\udce9", "cp1252", ["caf?", "café"]],
  ["caf\udce9", "utf-16-le", ["caf?"]],
])("each remedy for writing %j as %s works", async (text, encoding, expected) => {
  const error = await failure(() => encode(text, encoding));
  const written = remediesIn(error).map((remedy) => {
    const options = { encoding, ...remedy };
    return decode(encode(text, options.encoding, options.errors), options.encoding);
  });
  expect(written).toEqual(expected);
  if (error.message.includes("toWellFormed()"))
    expect(decode(encode(text.toWellFormed(), encoding), encoding)).toBe(text.toWellFormed());
});
