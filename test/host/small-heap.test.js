import { describe, expect, test } from "vitest";
import { node, shell } from "../support/child.js";
import { stacks } from "../support/stacks.js";

describe.each(stacks)("$name", (io) => {
  const run = (source, flags) => shell(node(io.entry, source, flags));

  test.concurrent.for(["a", "東"])(
    "an endless line of %s is a LimitError in a small heap",
    async (letter, { expect }) => {
      const source = `
      const block = Buffer.from("${letter}".repeat(1e5));
      const stream = io.wrap((function* () {
        for (let count = 0; count < 1e4; count++) yield count === 80 ? Buffer.from("\\n") : block;
      })());
      const { length } = await stream.readline();
      try { await stream.readline(); } catch ({ name }) { console.log(length, name, await stream.readline(1)); }`;
      const { stdout } = await run(source, "--max-old-space-size=64");
      expect(stdout).toBe(`8000001 LimitError ${letter}\n`);
    },
  );

  test.concurrent.for([20, 40])("so it is when the program holds %i MB of that heap", async (megabytes, { expect }) => {
    const source = `
      globalThis.held = Array.from({ length: ${megabytes} * 128 }, () => new Array(1024).fill(0.5));
      const block = Buffer.from("東".repeat(1e5));
      const stream = io.wrap((function* () { for (let count = 0; count < 1e4; count++) yield block; })());
      try { await stream.readline(); } catch ({ name }) { console.log(name, await stream.readline(1), typeof gc); }`;
    const { stdout } = await run(source, "--max-old-space-size=64");
    expect(stdout).toBe("LimitError 東 undefined\n");
  });

  test.concurrent("the garbage of long lines does not count against the next", async ({ expect }) => {
    const source = `
      const block = Buffer.from("a".repeat(1e5));
      const stream = io.wrap((function* () {
        for (let count = 1; count <= 1280; count++) yield count % 160 === 0 ? Buffer.from("\\n") : block;
      })());
      const measure = async () => (await stream.readline()).indexOf("\\n");
      for (let line = 0; line < 8; line++) console.log(await measure());`;
    const { stdout } = await run(source, "--max-old-space-size=64");
    expect(stdout).toBe("15900000\n".repeat(8));
  });

  test.each(["r", "rb"])("/dev/zero as a line (%s) gets LimitError under a memory cap", async (mode) => {
    const source = `try { await (await io.open("/dev/zero", "${mode}")).readline(); } catch (error) { console.log(error.name); }`;
    expect((await run(source, "--max-old-space-size=400")).stdout).toBe("LimitError\n");
  });

  test("a text longer than the longest string iterates under a memory cap, and read() refuses it", async () => {
    const source = `
      const chunk = Buffer.from(("x".repeat(1023) + "\\n").repeat(1024));
      let count = 0;
      for await (const line of io.wrap(Array(600).fill(chunk))) count += line.length;
      console.log(count);`;
    expect((await run(source, "--max-old-space-size=32")).stdout).toBe(`${600 * 2 ** 20}\n`);
    const whole = 'try { await (await io.open("/dev/zero")).read(); } catch (error) { console.log(error.name); }';
    expect((await run(whole)).stdout).toBe("LimitError\n");
  });
});
