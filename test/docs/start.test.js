import { gzipSync } from "node:zlib";
import { encode } from "layerio";
import { expect, test } from "vitest";
import { shell } from "../support/child.js";
import { file } from "../support/helpers.js";

const inspect = `"${process.execPath}" examples/inspect.mjs`;
const RUSSIAN = "id\nСъешь ещё этих мягких французских булок, да выпей же чаю.\nВ чащах юга жил бы цитрус.\n";

test("a compressed file is read, and resumed in", async () => {
  const { stdout } = await shell(`${inspect} ${file(gzipSync("a\nb\nc\n"))}`);
  expect(stdout).toMatch(/lines +3\n.*\nresumed +at position 4, line 3: "c/);
});

test.each(["cat FILE | INSPECT -", "INSPECT - < FILE", "INSPECT FILE"])(
  "%s suggests an encoding that works",
  async (form) => {
    const command = form.replace("INSPECT", inspect).replace("FILE", file(gzipSync(encode(RUSSIAN, "cp1251"))));
    const failed = await shell(command);
    const [flag] = /--encoding (?!name)\S+/.exec(failed.stderr);
    expect([failed.code, flag]).toEqual([1, "--encoding cp1251"]);
    expect(await shell(`${command} ${flag}`)).toMatchObject({
      code: 0,
      stderr: "",
      stdout: expect.stringMatching(/lines +3/),
    });
  },
);
