// What the garbage collector frees, and what becomes of the streams that it takes.
import { describe, expect, test } from "vitest";
import { node, shell } from "../support/child.js";
import { bytesOf, file, hex } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const COLLECT =
  "for (let round = 0; round < 8; round++) { gc(); await new Promise((resolve) => setTimeout(resolve, 10)); }";

describe.each(stacks)("$name", ({ entry }) => {
  const run = (source, flags, env) => shell(node(entry, source, flags), env);

  test.each([
    ["", {}, /ResourceWarning: unclosed file ".*LAYERIO_DEV=1/],
    ["", { LAYERIO_DEV: "1" }, /It was opened\n.*at forget/s],
    ["--no-warnings", {}, /^$/],
    ["--disable-warning=ResourceWarning", {}, /^$/],
  ])("a collected file is flushed and closed, with flags %j and %j", async (flags, env, warning) => {
    const path = file();
    const source = `
      async function forget() { const stream = await io.open("${path}", "w"); await stream.write("kept"); return stream.fileno(); }
      const fd = await forget();
      ${COLLECT}
      console.log(fs.readFileSync("${path}", "utf8"), fs.statSync("/dev/fd/" + fd, { throwIfNoEntry: false })?.isFile() ?? false);`;
    expect(await run(source, `--expose-gc ${flags}`, env)).toEqual({
      code: 0,
      stdout: "kept false\n",
      stderr: expect.stringMatching(warning),
    });
  });

  test("a collected wrapper finishes its output and leaves its stream open", async () => {
    const path = file();
    const source = `
      const buffer = await io.open("${path}", "wb");
      await (async () => io.wrap(buffer, "w", { encoding: "iso2022_jp" }).write("あ"))();
      ${COLLECT}
      await buffer.write(Uint8Array.of(33));
      await buffer.close();`;
    expect(await run(source, "--expose-gc")).toEqual({ code: 0, stdout: "", stderr: "" });
    expect(bytesOf(path)).toEqual(hex("1b2442 2422 1b2842 21"));
  });

  test("100,000 opens leave descriptors and heap flat", async () => {
    // Not empty, so that an asynchronous append looks for the mark through a second descriptor.
    const source = `
      async function openOne(index) {
        const stream = await io.open("${file("a")}", index % 2 ? "r" : "a");
        if (index % 500 > 1) await stream.close();
      }
      async function cycle(count) {
        // Fifty at a time, or each would wait for the thread pool alone.
        for (let index = 0; index < count; index += 50) {
          await Promise.all(Array.from({ length: 50 }, (_, offset) => openOne(index + offset)));
          if (index % 20000 === 0) { ${COLLECT} }
        }
        ${COLLECT}
        return [fs.readdirSync("/dev/fd").length, process.memoryUsage().heapUsed];
      }
      const [before, after] = [await cycle(5000), await cycle(100000)];
      // The compiler may hold one of the 400 dropped streams for a while.
      console.log(after[0] - before[0] < 3, after[1] - before[1] < 1e6);`;
    expect(await run(source, "--expose-gc --no-warnings")).toEqual({ code: 0, stdout: "true true\n", stderr: "" });
  });

  test.each([
    ["r", "structuredClone([line])[0]"],
    ["rb", "line.slice()"],
  ])("a line (%s) that is kept as %s lets its neighbours go", async (mode, copy) => {
    const path = file(`${"x".repeat(99)}\n`.repeat(200_000));
    const source = `
      const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
      const [kept, before] = [[], used()];
      let count = 0;
      for await (const line of io.lines("${path}", { mode: "${mode}" })) if (count++ % 100 === 0) kept.push(${copy});
      ${COLLECT}
      console.log(used() - before < 4e6, kept.length);`;
    expect((await run(source, "--expose-gc")).stdout).toBe("true 2000\n");
  });
});
