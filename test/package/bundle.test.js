import { expect, test } from "vitest";
import { BUNDLE_GOAL_BYTES, fetchBundle } from "../../bench/bundle.mjs";
import { shell } from "../support/child.js";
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
