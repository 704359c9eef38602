import { gzipSync } from "node:zlib";
import { BytesIO, ValueError } from "layerio";
import * as async from "layerio/async";
import * as web from "layerio/web";
import { describe, expect, test } from "vitest";
import { bytes, chunksOf, collect, failure, file, using } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";
import { noise } from "./formats.js";

/** The reports that `read` causes. They must go forwards. */
async function reportsOf(read) {
  const reports = [];
  await read((progress) => reports.push(progress));
  const counts = reports.map((report) => report.bytes);
  expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  return reports;
}

const DATA = noise(700000);

describe.each(stacks)("$name", ({ open, lines, wrap }) => {
  test.each([1, 65536, 700000])("a file of %i bytes reports its size all along", async (size) => {
    const path = file("a".repeat(size));
    for (const mode of ["r", "rb"]) {
      const reports = await reportsOf((onProgress) => collect(lines(path, { mode, onProgress })));
      expect([reports.at(-1).bytes, new Set(reports.map(({ total }) => total))]).toEqual([size, new Set([size])]);
    }
  });

  test("an empty file reports its end", async () => {
    expect(await reportsOf((onProgress) => collect(lines(file(""), { onProgress })))).toEqual([{ bytes: 0, total: 0 }]);
  });

  test.each([undefined, "gzip", "auto"])("one read of it all counts the source's bytes (%s)", async (compression) => {
    const content = compression ? Buffer.concat([gzipSync(DATA, { level: 0 }), gzipSync(Buffer.alloc(1e6))]) : DATA;
    const reports = await reportsOf((onProgress) =>
      using(open(file(content), "rb", { compression, onProgress }), (stream) => stream.read()),
    );
    expect([reports.length > 2, reports.at(-1)]).toEqual([true, { bytes: content.length, total: content.length }]);
  });

  test("after a seek, it goes on from there", async () => {
    const reports = await reportsOf((onProgress) =>
      using(open(file(DATA), "rb", { onProgress }), async (stream) => {
        await stream.seek(699990);
        await stream.read();
      }),
    );
    expect(reports).toEqual([{ bytes: 700000, total: 700000 }]);
  });

  test("a range reports the offsets that it reaches", async () => {
    const path = file("line\n".repeat(200000));
    const reports = await reportsOf((onProgress) => collect(lines(path, { start: 990000, onProgress })));
    expect([reports[0].bytes > 990000, reports.at(-1)]).toEqual([true, { bytes: 1e6, total: 1e6 }]);
  });

  test("wrap knows the total of bytes, and not of chunks", async () => {
    for (const [source, total] of [
      [DATA, 700000],
      [new BytesIO(DATA), 700000],
      [chunksOf(DATA, 99999), null],
    ]) {
      const reports = await reportsOf((onProgress) => wrap(source, "rb", { onProgress }).read());
      expect(reports.at(-1)).toEqual({ bytes: 700000, total });
    }
  });

  test.each([undefined, "gzip"])("a callback that throws loses no data (%s)", async (compression) => {
    let calls = 0;
    const onProgress = () => {
      if (++calls === 2) throw new Error("stop");
    };
    await using(
      open(file(compression ? gzipSync(DATA, { level: 0 }) : DATA), "rb", { compression, onProgress }),
      async (stream) => {
        expect((await failure(() => stream.read())).message).toBe("stop");
        expect(DATA.equals(await stream.read())).toBe(true);
      },
    );
  });

  test.each([
    ["rb", { onProgress: 1 }, TypeError],
    ["wb", { onProgress() {} }, ValueError],
    ["rb", { onProgress() {}, buffering: 0 }, ValueError],
  ])("refuses the mode %s with %o", async (mode, options, type) => {
    expect(await failure(() => open(file(""), mode, options))).toBeInstanceOf(type);
  });
});

test.each([async.wrap, web.wrapAsync])("a body's total is its length, unless that cannot be true", async (wrap) => {
  for (const [headers, total] of [
    [{ "content-length": "4" }, 4],
    [{ "content-length": "2" }, null],
    [{ "content-length": "24", "content-encoding": "gzip" }, null],
    [{}, null],
  ]) {
    const reports = await reportsOf((onProgress) => wrap(new Response("abcd", { headers }), { onProgress }).read());
    expect(reports.at(-1)).toEqual({ bytes: 4, total });
  }
  expect(await reportsOf((onProgress) => wrap(new Blob(["ab"]), { onProgress }).read())).toEqual([
    { bytes: 2, total: 2 },
  ]);
});

test("layerio/web has progress, and no compression", async () => {
  expect(await reportsOf((onProgress) => web.wrap(bytes("a"), { onProgress }).read())).toEqual([
    { bytes: 1, total: 1 },
  ]);
  for (const wrap of [web.wrap, web.wrapAsync])
    expect(() => wrap(bytes("a"), { compression: "gzip" })).toThrow(TypeError);
});
