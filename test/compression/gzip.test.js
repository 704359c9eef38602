import { constants, gunzipSync, gzipSync } from "node:zlib";
import { encode, OSError, ValueError } from "layerio";
import { BadGzipFile } from "layerio/gzip";
import { describe, expect, test } from "vitest";
import { bytes, bytesOf, collect, contentOf, failure, file, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";
import { noise } from "./formats.js";

const LINES = Array.from({ length: 20000 }, (_, index) => `line ${index * 7919} é`);
const TEXT = `${LINES.join("\n")}\n`;
const WHOLE = gzipSync(TEXT, { level: 1 });

describe.each(stacks)("$name", ({ openGzip, GzipFile, AwkwardIO, wrap }) => {
  const over = (content, options) => new GzipFile(new AwkwardIO(content, options));

  test("no data is still a gzip file, and an empty file has no data", async () => {
    const path = file();
    await using(openGzip(path, "w"), () => {});
    expect([gunzipSync(bytesOf(path)).length, await using(openGzip(file("")), (stream) => stream.read())]).toEqual([
      0,
      "",
    ]);
  });

  test.each([1, 2, 7, 1000])("members and padding, read %i at a time", async (readSize) => {
    const content = Buffer.concat([gzipSync("a\nb"), gzipSync(""), Buffer.alloc(5), gzipSync("c\n"), Buffer.alloc(3)]);
    expect(await wrap(over(content, { readSize })).readlines()).toEqual(["a\n", "bc\n"]);
  });

  test("a cut anywhere gives the good data, then an error", async () => {
    const whole = gzipSync(LINES.slice(0, 8).join("\n"));
    for (let length = 1; length < whole.length; length++) {
      const [stream, found] = [over(whole.subarray(0, length)), []];
      expect(await failure(() => collect(stream, found))).toMatchObject({
        name: "BadGzipFile",
        code: "ERR_GZIP_TRUNCATED",
      });
      const good = gunzipSync(whole.subarray(0, length), { finishFlush: constants.Z_SYNC_FLUSH });
      expect(textOf(Buffer.concat(found))).toBe(textOf(good.subarray(0, good.lastIndexOf(10) + 1)));
    }
  });

  describe.each([true, false])("damage (seekable: %s)", (seekable) => {
    const lines = LINES.slice(0, 500);
    const [whole, unfinished] = [constants.Z_FINISH, constants.Z_SYNC_FLUSH].map((finishFlush) =>
      gzipSync(`${lines.join("\n")}\n`, { finishFlush }),
    );
    const flipped = (data, index) => data.map((byte, at) => (at === data.length + index ? ~byte : byte));
    test.each([
      ["a wrong checksum", flipped(whole, -5)],
      ["a wrong length", flipped(whole, -1)],
      ["a bad block", Buffer.concat([unfinished, Buffer.alloc(99, 255)])],
      ["trailing garbage", Buffer.concat([whole, bytes("garbage")])],
    ])("%s comes after all the good data, and stays", async (_, content) => {
      const [stream, found] = [wrap(over(content, { seekable })), []];
      expect(await failure(() => collect(stream.lines(), found))).toBeInstanceOf(BadGzipFile);
      expect(found.join()).toBe(lines.join());
      expect(await failure(() => stream.read())).toBeInstanceOf(OSError);
    });
  });

  test("other input is named as not gzip", async () => {
    const path = file("plain text");
    expect((await using(openGzip(path), (stream) => failure(() => stream.read()))).message).toContain(
      `"${path}" is not a gzip file`,
    );
  });

  test("seeks while reading", async () => {
    const data = noise(700000);
    const stream = over(Buffer.concat([gzipSync(data.subarray(0, 1000)), gzipSync(data.subarray(1000), { level: 0 })]));
    for (const [offset, whence, position] of [
      [600000, 0, 600000],
      [-500, 1, 599510],
      [995, 0, 995],
      [-10, 2, 699990],
    ]) {
      expect([await stream.seek(offset, whence), await stream.read(10), await stream.tell()]).toEqual([
        position,
        bytes(data.subarray(position, position + 10)),
        position + 10,
      ]);
    }
    await using(openGzip(file(gzipSync(encode("a\nb\n", "utf-16")))), async (text) => {
      expect([
        text.encoding,
        await text.seek(6),
        await text.read(),
        await collect(text.lines({ reverse: true })),
      ]).toEqual(["utf-16", 6, "b\n", ["b", "a"]]);
    });
  });

  test("a short step back does not inflate from the start again", async () => {
    const raw = new AwkwardIO(WHOLE);
    const stream = new GzipFile(raw);
    await stream.read(300_000);
    const { calls } = raw;
    await stream.seek(-4, 1);
    expect([await stream.read(4), raw.calls]).toEqual([bytes(TEXT).subarray(299_996, 300_000), calls]);
  });

  test("reads backwards, and leaves the position", async () => {
    const stream = wrap(over(WHOLE));
    await stream.readline();
    expect((await collect(stream.lines({ reverse: true }))).join()).toBe(LINES.toReversed().join());
    expect(await stream.readline()).toBe(`${LINES[1]}\n`);
  });

  test("a tiny cut file still gives its lines", async () => {
    const [stream, found] = [await openGzip(file(gzipSync("1\n2\n3\n").subarray(0, -4))), []];
    expect(await failure(() => using(stream, () => collect(stream.lines(), found)))).toBeInstanceOf(BadGzipFile);
    expect(found).toEqual(["1", "2", "3"]);
  });

  test.each([1, 1000])("what follows a member is handed back, read %i at a time", async (readSize) => {
    const raw = new AwkwardIO(Buffer.concat([gzipSync("data"), bytes("REST")]), { readSize });
    await using(new GzipFile(raw, "rb", { closeInner: false }), (stream) => stream.readexactly(4));
    expect(textOf(await raw.read())).toBe("REST");
  });

  test("text that is being written tells its size", () =>
    using(openGzip(file(), "w"), async (stream) => {
      expect([await stream.tell(), await stream.write("é"), await stream.tell()]).toEqual([0, 1, 2]);
    }));

  test.each([
    ["w+", {}],
    ["w", { level: 10 }],
    ["wb", { encoding: "utf-8" }],
  ])("the mode %s with %j leaves the file untouched", async (mode, options) => {
    const path = file("precious");
    expect(await failure(() => openGzip(path, mode, options))).toBeInstanceOf(ValueError);
    expect(contentOf(path)).toBe("precious");
  });
});
