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
});
