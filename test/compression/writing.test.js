import { existsSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { BrokenPipeError, encode, UnsupportedOperation, ValueError } from "layerio";
import * as async from "layerio/async";
import { describe, expect, test } from "vitest";
import { node, shell } from "../support/child.js";
import { bytes, bytesOf, chunksOf, contentOf, failure, file, textOf, using } from "../support/helpers.js";
import { socketPair } from "../support/servers.js";
import { stacks } from "../support/stacks.js";
import { formats, hasZstd, noise, numberedLines } from "./formats.js";

const TEXT = `${numberedLines(36000).join("\n")}\n`;
const DATA = bytes(TEXT);

describe.each(stacks)("$name", ({ entry, open, wrap, atomicWrite, AwkwardIO, GzipFile, openGzip }) => {
  const read = (path, mode) => using(open(path, mode, { compression: "auto" }), (stream) => stream.read());

  describe.each(formats)("$compression", ({ compression, ending, unpack, unpackUnfinished }) => {
    test("auto writes one frame by the name, in which a flush makes all readable", async () => {
      const path = file() + ending;
      await using(open(path, "wb", { compression: "auto", level: 1 }), async (stream) => {
        for (const chunk of chunksOf(DATA, 100000)) await stream.write(chunk);
        await stream.flush();
        expect(textOf(unpackUnfinished(bytesOf(path))) === TEXT).toBe(true);
        await stream.write(bytes("end"));
      });
      expect(textOf(unpack(bytesOf(path))) === `${TEXT}end`).toBe(true);
    });

    test("no data is still a frame, and appended text has no second mark", async () => {
      const path = file() + ending;
      await using(open(path, "w", { compression }), () => {});
      expect([bytesOf(path).length > 0, unpack(bytesOf(path)).length]).toEqual([true, 0]);
      for (const text of ["a", "b"])
        await using(open(path, "a", { compression, encoding: "utf-16" }), (stream) => stream.write(text));
      expect(await read(path, "rb")).toEqual(encode("ab", "utf-16"));
    });

    test("the level reaches the compressor", async () => {
      const sizes = [];
      for (const level of [1, 9]) {
        const path = file();
        await using(open(path, "w", { compression, level }), (stream) => stream.write(TEXT.slice(0, 20000)));
        sizes.push(bytesOf(path).length);
      }
      expect(sizes[1]).not.toBe(sizes[0]);
    });

    test("a failed write is tried again, and nothing is lost or doubled", async () => {
      const data = noise(600000);
      const raw = new AwkwardIO(undefined, { writeSize: 25000, failOn: [2, 3, 7, 12, 20] });
      const stream = wrap(raw, "wb", { compression, level: 1 });
      let failures = 0;
      async function retried(call) {
        while (await (async () => void (await call()))().catch(() => ++failures < 20));
      }
      for (const chunk of chunksOf(data, 200000)) await retried(() => stream.write(chunk));
      await retried(() => stream.flush());
      await stream.close();
      expect([unpack(raw.getvalue()).equals(data), failures]).toEqual([true, 5]);
    });

    test("atomicWrite takes it", async () => {
      const path = file() + ending;
      await atomicWrite(path, (stream) => stream.write("new"), { compression: "auto" });
      expect(textOf(unpack(bytesOf(path)))).toBe("new");
    });
  });

  test.each(["", "process.exit()"])("streams left open are finished at the end (%s)", async (ending) => {
    const paths = formats.map((format) => file() + format.ending);
    // A stream that is collected begins to flush, and exit cannot wait for that.
    const source = `globalThis.kept = [];
    for (const path of ${JSON.stringify(paths)}) {
      const stream = await io.open(path, "w", { compression: "auto", level: 1 });
      kept.push(stream);
      for (let round = 0; round < 6; round++) await stream.write("text\\n".repeat(20000));
    }
    ${ending}`;
    expect(await shell(node(entry, source))).toEqual({ code: 0, stdout: "", stderr: "" });
    const expected = "text\n".repeat(120000);
    expect(formats.filter(({ unpack }, index) => textOf(unpack(bytesOf(paths[index]))) !== expected)).toEqual([]);
  });

  test("auto writes any other name as it is", async () => {
    const path = file();
    await using(open(path, "w", { compression: "auto", level: 3 }), (stream) => stream.write("plain"));
    expect(contentOf(path)).toBe("plain");
  });

  test.each([
    ["", "w+", { compression: "auto" }, ValueError],
    ["", "w", { compression: "lz4" }, ValueError],
    ["", "w", { compression: true }, TypeError],
    ["", "w", { level: 1 }, ValueError],
    ["", "w", { compression: "brotli", level: 12 }, ValueError],
    ["", "wb", { compression: "gzip", buffering: 0 }, ValueError],
    [".tgz", "w", { compression: "auto", level: 10 }, ValueError],
    [".xz", "w", { compression: "auto" }, UnsupportedOperation],
    [".zst", "w", { compression: "auto", level: 23 }, hasZstd ? ValueError : UnsupportedOperation],
  ])("a file%s with the mode %s and %j is not made", async (ending, mode, options, type) => {
    const path = file() + ending;
    expect(await failure(() => open(path, mode, options))).toBeInstanceOf(type);
    expect(existsSync(path)).toBe(false);
  });

  test("a writer seeks forwards by writing zeros", async () => {
    const raw = new AwkwardIO();
    await using(new GzipFile(raw, "wb"), async (stream) => {
      await stream.write(bytes("a"));
      expect([await stream.seek(3), await stream.seek(600000, 1), await stream.tell()]).toEqual([3, 600003, 600003]);
      for (const [offset, whence] of [[0], [-1, 1], [0, 2]])
        expect(await failure(() => stream.seek(offset, whence))).toBeInstanceOf(UnsupportedOperation);
      await stream.write(bytes("b"));
    });
    expect(textOf(gunzipSync(raw.getvalue())) === `a${"\0".repeat(600002)}b`).toBe(true);
  });

  test("the header has the time and the level, and a reader tells the time", async () => {
    const path = file();
    await using(openGzip(path, "wb", { mtime: 4000000000, level: 9 }), (stream) => stream.write(bytes("a")));
    expect([Buffer.from(bytesOf(path)).readUInt32LE(4), bytesOf(path)[8]]).toEqual([4000000000, 2]);
    await using(openGzip(path, "rb"), async (stream) => {
      expect([stream.mtime, textOf(await stream.read()), stream.mtime]).toEqual([null, "a", 4000000000]);
    });
    expect(await failure(() => openGzip(path, "w", { mtime: Date.now() }))).toBeInstanceOf(ValueError);
  });

  test("openGzip takes what wrap takes", async () => {
    expect(await using(openGzip([gzipSync("é\n")]), (stream) => stream.read())).toBe("é\n");
    const raw = new AwkwardIO();
    await using(openGzip(raw, "w", { closeInner: false, encoding: "latin-1" }), (stream) => stream.write("é"));
    expect([[...gunzipSync(raw.getvalue())], raw.closed]).toEqual([[0xe9], false]);
    expect(await failure(() => openGzip([], { compression: "auto" }))).toBeInstanceOf(TypeError);
  });
});

test.each(formats)("aborted writes of $compression take all or nothing", async ({ compression, unpack }) => {
  const path = file();
  let aborts = 0;
  await using(async.open(path, "wb", { compression, level: 1 }), async (stream) => {
    async function abortOnce(call) {
      const controller = new AbortController();
      const calling = call({ signal: controller.signal });
      for (let turn = 0; turn < 200; turn++) await null;
      controller.abort();
      await calling.catch(() => {
        aborts++;
        return call();
      });
    }
    for (const chunk of chunksOf(DATA, 150000)) await abortOnce((call) => stream.write(chunk, call));
    await abortOnce((call) => stream.flush(call));
  });
  expect([textOf(unpack(bytesOf(path))) === TEXT, aborts > 0]).toEqual([true, true]);
});

test.each(formats)(
  "$compression on a socket gives each flush at once, and ends at closeWrite",
  async ({ compression }) => {
    const [client, accepted] = await socketPair();
    const [writer, reader] = [async.wrap(client, "w", { compression }), async.wrap(accepted, { compression })];
    await writer.write("first\n");
    await writer.flush();
    expect(await reader.readline()).toBe("first\n");
    await writer.write("last");
    await writer.closeWrite();
    expect(await reader.read()).toBe("last");
    expect(await failure(() => writer.write("more"))).toBeInstanceOf(BrokenPipeError);
    await Promise.all([reader.close(), writer.close()]);
  },
);

test.each(stacks)("$name: a program that compresses nothing does not load zlib", async ({ entry }) => {
  const source = `await io.readText("${file("plain")}", { compression: "auto" });
    console.log(process.moduleLoadList.filter((name) => name.includes("zlib")));`;
  expect((await shell(node(entry, source))).stdout).toBe("[]\n");
});
