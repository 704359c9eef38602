import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { pathToFileURL } from "node:url";
import { deflateSync, gzipSync } from "node:zlib";
import { BytesIO, decode, encode, open } from "layerio";
import { wrap as wrapAsync } from "layerio/async";
import { detectEncoding } from "layerio/detect";
import { describe, expect, test } from "vitest";
import { bytes, chunksOf, failure, file, latin1, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";
import { SAVED, TEXTS, WIDE } from "./texts.js";

const ASCII_ROWS = "1001,plain,row\n".repeat(5000);
const RUSSIAN = TEXTS[3][0];

test.each(SAVED)(
  "text saved as $encoding is named $expected, however late it begins",
  ({ text, encoding, expected }) => {
    for (const whole of [text, ASCII_ROWS + text + ASCII_ROWS]) {
      const data = encode(whole, encoding);
      expect(detectEncoding(data)).toBe(expected);
      expect(decode(data, expected) === whole).toBe(true);
    }
  },
);

test.each(["utf-8", "utf-8-sig", "utf-16", "utf-32", ...WIDE])("%s is recognised in any script", (encoding) => {
  for (const [text] of TEXTS) expect(detectEncoding(encode(text, encoding))).toBe(encoding);
});

test.each([
  ["nothing", ""],
  ["ASCII", "id,name\n"],
  ["a coloured log", "\x1b[31mfailed\x1b[0m\x1b(B\n"],
  ["fields between control characters", "1001\x01anna\x01oslo\n".repeat(9)],
  ["a stray NUL", "one\0two\n"],
  ["UTF-8 that is cut in a character", bytes("café 東京").subarray(0, -1)],
  ["UTF-8 with one bad byte", Buffer.concat([bytes(RUSSIAN), latin1("\xff"), bytes(RUSSIAN)])],
])("%s is utf-8", (_, content) => expect(detectEncoding(file(content))).toBe("utf-8"));

test("a last byte beyond ASCII is not taken for cut UTF-8", () => {
  expect(decode(latin1("un caf\xe9"), detectEncoding(latin1("un caf\xe9")))).toBe("un café");
});

test.each([
  ["iso2022_kr", "안녕하세요 반갑습니다\n"],
  ["cp1252", "total 5€"],
  ...WIDE.flatMap((encoding) => ["abc", "\x01id\x1fname\n"].map((text) => [encoding, text])),
])("%s is named for %j", (encoding, text) => expect(detectEncoding(encode(text, encoding))).toBe(encoding));

test("the name fits the whole file, not only its start", () => {
  const text = `${TEXTS[4][0].repeat(2000)}𠀋\n`;
  const data = encode(text, "euc_jis_2004");
  expect(decode(data, detectEncoding(data)) === text).toBe(true);
  const western = latin1(`${TEXTS[1][0].repeat(2000)}\x93\x81\x94`);
  expect(decode(western, detectEncoding(western)).slice(-3)).toBe("“\x81”");
});

test.each([
  ["gzip", gzipSync(RUSSIAN)],
  ["deflated data", deflateSync(readFileSync(new URL(import.meta.url)))],
  ["zeros", new Uint8Array(1000)],
  ["small counts", Uint16Array.from({ length: 100 }, (_, index) => 1 + (index % 12))],
  ["small integers", Uint32Array.from({ length: 100 }, (_, index) => index)],
])("%s is not text", (_, data) => expect(detectEncoding(data)).toBeNull());

test("a URL names a file", () => {
  expect(detectEncoding(pathToFileURL(file(encode(RUSSIAN, "cp1251"))))).toBe("cp1251");
});

describe.each(stacks)("a $name stream", ({ open, wrap }) => {
  const rest = encode(ASCII_ROWS + RUSSIAN, "cp1251");
  const data = Buffer.concat([latin1("\xff\xfe"), rest]);

  test.each([
    ["file", () => open(file(data), "rb")],
    ["pipe", () => wrap(chunksOf(data, 1000).values(), "rb")],
  ])("over a %s is judged from its position, and loses nothing", (_, opening) =>
    using(opening(), async (stream) => {
      await stream.read(2);
      expect(await detectEncoding(stream)).toBe("cp1251");
      expect(Buffer.from(await stream.read()).equals(rest)).toBe(true);
    }),
  );
});

test("an endless pipe gets an answer", () => {
  const block = bytes(ASCII_ROWS);
  const endless = { [Symbol.iterator]: () => ({ next: () => ({ value: block, done: false }) }) };
  expect(detectEncoding(stacks[0].wrap(endless, "rb"))).toBe("utf-8");
});

test("an aborted look loses nothing", async () => {
  const [source, controller] = [new PassThrough(), new AbortController()];
  const stream = wrapAsync(source, "rb");
  const looking = failure(() => detectEncoding(stream, { signal: controller.signal }));
  await new Promise((resolve) => source.write(ASCII_ROWS, resolve));
  controller.abort();
  expect((await looking).name).toBe("AbortError");
  source.end("end");
  expect(decode(await stream.read()) === `${ASCII_ROWS}end`).toBe(true);
});

test("what cannot be looked into is refused", async () => {
  expect(() => detectEncoding(file())).toThrow(expect.objectContaining({ name: "FileNotFoundError" }));
  for (const source of [undefined, 0, {}]) expect(() => detectEncoding(source)).toThrow(TypeError);
  expect(() => detectEncoding(new BytesIO(), { sample: 1 })).toThrow(TypeError);
  await using(open(file("a")), (text) => {
    expect(() => detectEncoding(text)).toThrow(".buffer");
    expect(detectEncoding(text.buffer)).toBe("utf-8");
  });
});

test.skipIf(process.platform === "win32")("the path of a pipe is refused, since a look would consume it", () => {
  const path = file();
  execFileSync("mkfifo", [path]);
  expect(() => detectEncoding(path)).toThrow('open it in mode "rb"');
});
