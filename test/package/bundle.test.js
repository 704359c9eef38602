import { expect, test } from "vitest";
import { BUNDLE_GOAL_BYTES, fetchBundle } from "../../bench/bundle.mjs";
import { node, shell } from "../support/child.js";
import { file } from "../support/helpers.js";
import { serve } from "../support/servers.js";

test("a browser bundle that reads a fetch body with wrapTextAsync is small, and works alone", async () => {
  const url = await serve((_, response) => response.end(Buffer.from("\ufeffé\r\n😀", "utf16le")));
  const { code, gzippedBytes } = fetchBundle("wrapTextAsync", url);
  expect(gzippedBytes).toBeLessThanOrEqual(BUNDLE_GOAL_BYTES);
  expect(await shell(`"${process.execPath}" --input-type=module < "${file(code)}"`)).toEqual({
    stdout: "é\n\n😀\n",
    stderr: "",
    code: 0,
  });
});

test("a program loads compression and the large tables only when it uses them", async () => {
  const source = `
    const { cache } = process.getBuiltinModule("node:module").createRequire(process.execPath);
    const show = () => console.log(/compression|multibyte|zlib/.exec([...Object.keys(cache), ...process.moduleLoadList].reverse())?.[0]);
    const path = "${file()}";
    const async = await import("layerio/async");
    io.writeText(path, "é", { encoding: "cp1252", atomic: true });
    io.open(path, "rb").close();
    await (await async.open(path)).close();
    show();
    io.encode("東", "cp932");
    show();`;
  expect(await shell(node("layerio", source))).toEqual({ stdout: "undefined\nmultibyte\n", stderr: "", code: 0 });
});
