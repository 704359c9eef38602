import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { FileNotFoundError, ValueError } from "layerio";
import { describe, expect, test } from "vitest";
import { node, shell } from "../support/child.js";
import { bytes, contentOf, failure, newDirectory, runs, textOf, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

describe.each(stacks)("$name", ({ openTemporary, open, entry }) => {
  test("a temporary file is private, can be read by its path, and is gone after close", async () => {
    const directory = newDirectory();
    const stream = await openTemporary("w+", { directory, suffix: ".csv", encoding: "cp1252" });
    const { path } = stream;
    expect([dirname(path), path.slice(-4), statSync(path).mode & 0o777, stream.fileno() > 2]).toEqual([
      directory,
      ".csv",
      0o600,
      true,
    ]);
    await stream.write("a€");
    await stream.flush();
    await stream.seek(0);
    expect([statSync(path).size, await stream.read()]).toEqual([2, "a€"]);
    await stream.close();
    expect(readdirSync(directory)).toEqual([]);
  });

  test("by default it takes bytes, and may be renamed to keep it", async () => {
    const kept = await using(openTemporary({ directory: newDirectory() }), async (stream) => {
      await stream.write(bytes("kept"));
      renameSync(stream.path, `${stream.path}.kept`);
      return `${stream.path}.kept`;
    });
    expect(contentOf(kept)).toBe("kept");
    expect(existsSync(await using(openTemporary(), ({ path }) => path))).toBe(false);
  });

  test.each([
    ["w+b", 10],
    ["w+", 10],
    ["w+", 400_000],
  ])("it goes to disk with the first byte past maxMemory (%s, %i)", async (mode, maxMemory) => {
    const directory = newDirectory();
    const item = (text) => (mode.includes("b") ? bytes(text) : text);
    await using(openTemporary(mode, { directory, maxMemory }), async (stream) => {
      const piece = "x".repeat(Math.min(maxMemory / 2, 1000));
      for (let size = 0; size < maxMemory; size += piece.length) await stream.write(item(piece));
      expect([stream.path, readdirSync(directory)]).toEqual([null, []]);
      await stream.write(item("y"));
      expect(dirname(stream.path)).toBe(directory);
      await stream.seek(0);
      expect(textOf(await stream.read()) === `${"x".repeat(maxMemory)}y`).toBe(true);
    });
    expect(readdirSync(directory)).toEqual([]);
  });

  test("it behaves like a file, wherever the move to disk falls", async () => {
    const size = fc.nat(30);
    const call = fc.oneof(
      fc.tuple(fc.constant("write"), fc.uint8Array({ maxLength: 12 })),
      fc.tuple(fc.constantFrom("read", "seek", "truncate"), size),
      fc.tuple(fc.constant("seek"), fc.integer({ min: -9, max: 9 }), fc.constantFrom(1, 2)),
    );
    const directory = newDirectory();
    const property = fc.asyncProperty(
      fc.constantFrom("w+b", "a+b"),
      size,
      fc.array(call, { maxLength: 12 }),
      async (mode, maxMemory, calls) => {
        const play = async (stream) => {
          const results = [];
          for (const [method, ...values] of [...calls, ["seek", 0], ["read"]])
            results.push(await (async () => String(await stream[method](...values)))().catch(({ code }) => code));
          return results;
        };
        const expected = await using(open(join(newDirectory(), "model"), mode), play);
        expect(await using(openTemporary(mode, { directory, maxMemory }), play)).toEqual(expected);
      },
    );
    await fc.assert(property, runs(40));
  });

  test("a move to disk that fails loses nothing", async () => {
    const directory = join(newDirectory(), "missing");
    await using(openTemporary("w+", { directory, maxMemory: 3 }), async (stream) => {
      await stream.write("abc");
      expect(await failure(() => stream.write("d"))).toBeInstanceOf(FileNotFoundError);
      mkdirSync(directory);
      await stream.write("d");
      await stream.seek(0);
      expect(await stream.read()).toBe("abcd");
    });
  });

  test("bad arguments make no file", async () => {
    const directory = newDirectory();
    for (const [mode, options] of [
      ["r"],
      ["w+", { suffix: "/../x" }],
      ["w+", { maxMemory: -1 }],
      ["wb", { encoding: "ascii" }],
    ])
      expect(await failure(() => openTemporary(mode, { directory, ...options }))).toBeInstanceOf(ValueError);
    expect(await failure(() => openTemporary({ directory, sufix: "" }))).toBeInstanceOf(TypeError);
    expect(readdirSync(directory)).toEqual([]);
  });

  test.concurrent.for([
    ["exit", ""],
    ["process.exit()", "process.exit();"],
    [
      "collection",
      `stream = null;
      for (let round = 0; round < 200 && fs.readdirSync(directory).length; round++) await new Promise((resolve) => setTimeout(resolve, 10, gc()));
      process.kill(process.pid, "SIGKILL");`,
    ],
  ])("it is removed at %s", async ([, ending], { expect }) => {
    const directory = newDirectory();
    const source = `const directory = "${directory}";
      let stream = await io.openTemporary("w+", { directory });
      await stream.write("a");
      fs.writeSync(1, String(fs.readdirSync(directory).length));
      ${ending}`;
    const { stdout, stderr } = await shell(`exec ${node(entry, source, "--expose-gc --no-warnings")}`);
    expect([stdout, stderr, readdirSync(directory)]).toEqual(["1", "", []]);
  });
});
