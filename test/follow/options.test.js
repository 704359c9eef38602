import fs from "node:fs";
import { dirname } from "node:path";
import zlib from "node:zlib";
import fc from "fast-check";
import { encode, FileNotFoundError, open, ValueError } from "layerio";
import { follow } from "layerio/async";
import { expect, onTestFinished, test, vi } from "vitest";
import { take, textOf, tick } from "../runtimes/follow-log.mjs";
import { node, shell, start } from "../support/child.js";
import { contentOf, failure, file, newDirectory, runs } from "../support/helpers.js";
import { following } from "./following.js";

test("last begins so many whole lines before the end that the file had at the call", async () => {
  const piece = fc.constantFrom("a", "日本", "\n", "\n", "\r\n", "\r", "x".repeat(5000));
  await fc.assert(
    fc.asyncProperty(
      fc.array(piece, { maxLength: 30, size: "max" }),
      fc.nat(8),
      fc.constantFrom("utf-8", "utf-16", "utf-32-be", "shift_jis", "iso2022_jp"),
      fc.constantFrom(null, "", "\n", "\r\n"),
      async (pieces, last, encoding, newline) => {
        const before = `${pieces.join("")}unfinished`;
        const path = file(encode(before, encoding));
        const follower = follow(path, { last, encoding, newline });
        fs.appendFileSync(path, encode(`${before} line\r\nnew\r\n`, encoding).subarray(fs.statSync(path).size));
        const stream = open(path, { encoding, newline });
        const expected = [...stream.lines()].slice(-last - 2);
        stream.close();
        expect(await take(follower, expected.length)).toEqual(expected);
        await follower.return();
      },
    ),
    runs(30),
  );
});

test("from wins over last, and a checkpoint taken before the first step keeps the meaning of either", async () => {
  const path = file("a\nb\nc\n");
  const checkpoints = [{ last: 1 }, { last: 0, from: 2 }, { last: 0, from: 0 }].map(
    (options) => following(path, options).checkpoint,
  );
  fs.renameSync(path, `${path}.1`);
  fs.writeFileSync(path, "d\n");
  const firstLines = checkpoints.map(async (from) => (await take(following(path, { from, last: 0 }), 1))[0]);
  expect(await Promise.all(firstLines)).toEqual(["c", "b", "a"]);
});

test("wait waits for the file and its directory, all of whose lines are then new", async () => {
  const path = `${file()}/app.log`;
  const lines = take(following(path, { wait: true, last: 0 }), 2);
  await tick();
  fs.mkdirSync(dirname(path));
  fs.writeFileSync(path, "a\nb\n");
  expect(await lines).toEqual(["a", "b"]);
});

test("without wait, a checkpoint does not excuse a log that is not there", async () => {
  const from = following(file("a\n")).checkpoint;
  expect(await failure(() => follow(`${newDirectory()}/app.log`, { from }).next())).toBeInstanceOf(FileNotFoundError);
});

test("without wait, rotated files do not excuse a log that is not there", async () => {
  const path = file();
  fs.writeFileSync(`${path}.1`, "a\n");
  expect(await failure(() => follow(path, { last: 0 }).next())).toBeInstanceOf(FileNotFoundError);
});

test.each([[".br", zlib.brotliCompressSync], ...(zlib.zstdCompressSync ? [[".zst", zlib.zstdCompressSync]] : [])])(
  "a checkpoint's content is found in a %s file",
  async (extension, compress) => {
    const path = file("a\nb\n");
    const first = following(path);
    await first.next();
    fs.writeFileSync(`${path}.1${extension}`, compress("a\nb\n"));
    fs.writeFileSync(path, "c\n");
    expect(await take(following(path, { from: first.checkpoint }), 2)).toEqual(["b", "c"]);
  },
);

test("the checkpoint after a batch is after its last line, and leaving the loop ends the follower", async () => {
  const lines = Array.from({ length: 20_000 }, (_, index) => `né ${index}`);
  const path = file(textOf(lines));
  const seen = [];
  let batchCount = 0;
  for (let from; seen.length < lines.length; ) {
    const follower = follow(path, { from });
    for await (const batch of follower.batches()) {
      seen.push(...batch);
      if (++batchCount % 3 === 0 || seen.length >= lines.length) break;
    }
    expect((await follower.next()).done).toBe(true);
    from = follower.checkpoint;
  }
  expect(seen).toEqual(lines);
  expect(batchCount).toBeLessThan(200);
});

test("the good lines before bad bytes come in a batch, and the checkpoint stays after them", async () => {
  const path = file(Buffer.from("a\nb\n\xff\nc\n", "latin1"));
  const follower = following(path);
  const seen = [];
  const error = await failure(async () => {
    for await (const batch of follower.batches()) seen.push(...batch);
  });
  expect([seen, error.name]).toEqual([["a", "b"], "UnicodeDecodeError"]);
  expect(await take(following(path, { from: follower.checkpoint, errors: "replace" }), 2)).toEqual(["\ufffd", "c"]);
});

test.each([
  [{ last: -1 }, ValueError],
  [{ last: "3" }, TypeError],
  [{ wait: 1 }, TypeError],
  [{ compression: "auto" }, TypeError],
  [{ from: "c1:4:0:0,,,1-2,3,0,4,0123456789abcdef,01234" }, /damaged/],
  [{ from: "c2:whatever" }, /unknown version/],
])("%j is refused at the call", (options, error) => {
  expect(() => follow("unread.log", options)).toThrow(error);
});

test("inode numbers that differ only beyond 2^53 are told apart", async () => {
  const path = file("same\n");
  const { stdout, stderr } = await shell(
    node(
      "layerio/async",
      `const path = ${JSON.stringify(path)};
      const numbers = new Map();
      function enlarge(stats) {
        if (!numbers.has(String(stats.ino))) numbers.set(String(stats.ino), 2n ** 62n + BigInt(numbers.size));
        const ino = numbers.get(String(stats.ino));
        return Object.assign(stats, typeof stats.ino === "bigint" ? { ino, birthtimeNs: 0n } : { ino: Number(ino) });
      }
      const [fstat, stat] = [fs.fstat, fs.promises.stat];
      fs.fstat = (...all) => fstat(...all.slice(0, -1), (error, stats) => all.at(-1)(error, stats && enlarge(stats)));
      fs.promises.stat = (...all) => stat(...all).then(enlarge);
      const first = io.follow(path);
      await first.next();
      const from = first.checkpoint;
      fs.renameSync(path, path + ".1");
      fs.writeFileSync(path, "same\\nmore\\n");
      for (const follower of [first, io.follow(path, { from })]) {
        console.log((await follower.next()).value, from.includes(",46116860184273879"));
        await follower.return();
      }`,
    ),
  );
  expect([stdout, stderr]).toEqual(["same true\nsame true\n", ""]);
});

test("a log with no compressed generation is followed without zlib, and leaves no file open", async () => {
  const path = file("a\n");
  const { stdout } = await shell(
    node(
      "layerio/async",
      `const path = ${JSON.stringify(path)};
      const opened = [];
      const opener = (name, flags) => (opened.push(fs.openSync(name, flags)), opened.at(-1));
      const follower = io.follow(path, { opener, from: io.follow(path).checkpoint });
      fs.renameSync(path, path + ".1");
      fs.writeFileSync(path, "b\\n");
      for await (const line of follower) if (line === "b") break;
      const isOpen = (fd) => { try { return fs.fstatSync(fd).isFile(); } catch { return false; } };
      console.log(opened.length > 1, opened.some(isOpen), process.moduleLoadList.includes("NativeModule zlib"));`,
    ),
  );
  expect(stdout).toBe("true false false\n");
});

test("the example shipper goes on after a record that was cut off, and a rotation", async () => {
  const [path, output] = [file("a\nb\n"), file("")];
  const shipped = () =>
    contentOf(output)
      .split("\n")
      .slice(0, -1)
      .flatMap((record) => JSON.parse(record).lines);
  async function shipUntil(line) {
    const child = start(`exec "${process.execPath}" examples/log-shipper.mjs "${path}" "${output}"`);
    onTestFinished(() => child.kill());
    await expect.poll(shipped, { timeout: 60_000 }).toContain(line);
    child.kill();
    expect(await child.done).toEqual({ stdout: "", stderr: "", code: 0 });
  }
  await shipUntil("b");
  fs.appendFileSync(output, '{"lines":["c"],"checkp');
  fs.appendFileSync(path, "c\n");
  fs.renameSync(path, `${path}.1`);
  fs.writeFileSync(path, "a longer line\n");
  await shipUntil("a longer line");
  expect(shipped()).toEqual(["a", "b", "c", "a longer line"]);
});

test.each([1, 4, 6])("a cut just after read %i of a backlog is told, and yields no part of a line", async (turn) => {
  const line = "x".repeat(99);
  const path = file(`${line}\n`.repeat(80_000));
  const follower = following(path);
  const { fstat } = fs;
  let count = 0;
  await follower.next();
  const emitWarning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  vi.spyOn(fs, "fstat").mockImplementation((...values) => {
    if (++count === turn) fs.writeFileSync(path, "new\n");
    fstat(...values);
  });
  onTestFinished(() => vi.restoreAllMocks());
  let last = line;
  while (last === line) last = (await follower.next()).value;
  expect([last, emitWarning.mock.calls.map(([, { code }]) => code)]).toEqual(["new", ["LAYERIO_LINES_LOST"]]);
});
