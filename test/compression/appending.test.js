import { gzipSync } from "node:zlib";
import { readText, ValueError } from "layerio";
import * as async from "layerio/async";
import { describe, expect, test } from "vitest";
import { bytes, bytesOf, contentOf, failure, file, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";
import { formats, noise } from "./formats.js";

const PLAIN = "plain text, and some more of it\n";

test.each(formats)("appends of $compression that overlap all stay readable", async ({ compression }) => {
  const path = file();
  const long = noise(400000).toString("base64");
  const texts = Array.from({ length: 12 }, (_, index) => `${index} ${index < 3 ? long : "short"}`);
  await Promise.all(texts.map((text) => async.writeText(path, `${text}\n`, { append: true, compression, level: 1 })));
  const found = readText(path, { compression }).trimEnd().split("\n");
  expect(found.sort().join() === texts.sort().join()).toBe(true);
});

describe.each(stacks)("$name", ({ open, openGzip, writeText }) => {
  async function refusal(content, compression) {
    const path = file(content);
    const error = await failure(() => writeText(path, "new\n", { append: true, compression }));
    expect((await failure(() => open(path, "ab", { compression }))).code).toBe(error.code);
    expect(Buffer.from(bytesOf(path))).toEqual(Buffer.from(content));
    return error;
  }

  describe.each(formats)("$compression", ({ compression, pack }) => {
    test("is appended to an empty file, and to its own format", async () => {
      for (const old of [null, "", PLAIN]) {
        const path = file(old === null ? "" : pack(old));
        await writeText(path, "new\n", { append: true, compression, buffering: 1 });
        expect(readText(path, { compression })).toBe(`${old ?? ""}new\n`);
      }
    });

    test("is not appended to another format", async () => {
      const others = formats.filter((other) => other.compression !== compression).map((other) => other.pack(PLAIN));
      for (const content of [bytes(PLAIN), ...others])
        expect(await refusal(content, compression)).toBeInstanceOf(ValueError);
    });
  });

  test("auto, by a plain name, appends only to plain data", async () => {
    expect((await refusal(gzipSync(PLAIN), "auto")).message).toMatch(/holds gzip data/);
    const path = file(PLAIN);
    await writeText(path, "new\n", { append: true, compression: "auto" });
    expect(contentOf(path)).toBe(`${PLAIN}new\n`);
  });

  test("gzip is not appended to what a killed writer has left", async () => {
    const path = file();
    const left = await using(open(path, "w", { compression: "gzip" }), async (stream) => {
      await stream.write(PLAIN);
      await stream.flush();
      return bytesOf(path);
    });
    expect((await refusal(left, "gzip")).code).toBe("ERR_GZIP_TRUNCATED");
  });

  test("openGzip appends to anything", async () => {
    const path = file(PLAIN);
    await using(openGzip(path, "a"), (stream) => stream.write("new"));
    expect(readText(file(bytesOf(path).subarray(PLAIN.length)), { compression: "gzip" })).toBe("new");
  });
});
