import { describe, test } from "vitest";
import { node, shell } from "../support/child.js";
import { stacks } from "../support/stacks.js";

describe.each(stacks)("$name", (io) => {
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
      const { stdout } = await shell(node(io.entry, source, "--max-old-space-size=64"));
      expect(stdout).toBe(`8000001 LimitError ${letter}\n`);
    },
  );

  test.concurrent.for([20, 40])("so it is when the program holds %i MB of that heap", async (megabytes, { expect }) => {
    const source = `
      globalThis.held = Array.from({ length: ${megabytes} * 128 }, () => new Array(1024).fill(0.5));
      const block = Buffer.from("東".repeat(1e5));
      const stream = io.wrap((function* () { for (let count = 0; count < 1e4; count++) yield block; })());
      try { await stream.readline(); } catch ({ name }) { console.log(name, await stream.readline(1), typeof gc); }`;
    const { stdout } = await shell(node(io.entry, source, "--max-old-space-size=64"));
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
    const { stdout } = await shell(node(io.entry, source, "--max-old-space-size=64"));
    expect(stdout).toBe("15900000\n".repeat(8));
  });
});
