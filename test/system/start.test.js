import { expect, test } from "vitest";
import { shell } from "../support/child.js";
import { file } from "../support/helpers.js";

test("npm start draws a progress bar on a terminal, and clears it", async () => {
  const path = file("a line\n".repeat(20_000));
  const { stdout } = await shell(
    `script --quiet --command '"${process.execPath}" examples/inspect.mjs ${path}' /dev/null`,
  );
  const screens = stdout.split("\r\x1b[K");
  expect(screens[1]).toMatch(/^\[[# ]{30}] \d\.\d MB$/);
  expect(screens.at(-1)).toMatch(/^file .*lines +20000/s);
});
