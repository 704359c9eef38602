import { Readable } from "node:stream";
import { brotliCompressSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { decode, encode, openUrl, SEEK_END, UnsupportedOperation, ValueError } from "layerio/async";
import { checkAsyncRawStream } from "layerio/testing";
import * as web from "layerio/web";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { bytes, collect, failure, runs, textOf, using } from "../support/helpers.js";
import { answerFor, contentFor, fetchOf, gzipped, linesOf, serveFile } from "./file-server.js";

const LINES = linesOf(12_000, "línea".repeat(14));
const CONTENT = contentFor(LINES);
const TEXT = CONTENT.toString();
const NOWHERE = "http://files.invalid/data";
const textAt = (url, options) => using(openUrl(url, options), (file) => file.read());
const linesIn = async (file, options) => (await collect(file.batches(options))).flat();

describe.each([
  ["layerio/async", openUrl],
  ["layerio/web", web.openUrl],
])("%s", (_, openUrl) => {
  test("reading straight through takes one GET, with the URL as it was given", async () => {
    const server = await serveFile(CONTENT);
    await using(openUrl(new URL("a%20b?sig=x%2Fy&z", server.url)), async (file) => {
      expect([file.seekable(), file.writable(), file.name]).toEqual([true, false, `${server.url}a%20b`]);
      expect(await file.read()).toBe(TEXT);
    });
    expect(server.requests).toMatchObject([{ method: "GET", url: "/a%20b?sig=x%2Fy&z" }]);
  });

  test("a position leads back in another stream", async () => {
    const { url } = await serveFile(CONTENT);
    const position = await using(openUrl(url), async (file) => {
      await file.read(TEXT.indexOf(LINES[8000]));
      return file.tell();
    });
    await using(openUrl(url), async (file) => {
      await file.seek(position);
      expect(await file.readline()).toBe(`${LINES[8000]}\n`);
    });
  });
});

test.each([100, 30_000])("the last ten lines, of %i bytes each, take at most three requests", async (length) => {
  const lines = Array.from({ length: 1.2e6 / length }, (_, index) => `${index}`.padEnd(length, "."));
  const server = await serveFile(contentFor(lines));
  const last = [];
  await using(openUrl(server.url), async (file) => {
    for await (const line of file.lines({ reverse: true })) if (last.unshift(line) === 10) break;
  });
  expect(last).toEqual(lines.slice(-10));
  expect(server.requests.length).toBeLessThanOrEqual(3);
  expect(server.requests.slice(1).reduce((sum, { byteCount }) => sum + byteCount, 0)).toBeLessThan(700_000);
});

test("all lines in reverse take few requests", async () => {
  const server = await serveFile(CONTENT);
  const lines = await using(openUrl(server.url), (file) => linesIn(file, { reverse: true }));
  expect(lines.reverse().join()).toBe(LINES.join());
  expect(server.requests.length).toBeLessThanOrEqual(4);
});

test.each(["utf-8", "utf-16"])("the ranges of workers give each line once, in %s", async (encoding) => {
  const content = Buffer.from(encode(TEXT, encoding));
  const server = await serveFile(content);
  const share = Math.ceil(content.length / 3);
  const shares = [0, 1, 2].map((index) =>
    using(openUrl(server.url), (file) => linesIn(file, { start: index * share, end: (index + 1) * share })),
  );
  expect((await Promise.all(shares)).flat().join()).toBe(LINES.join());
});

test.each(["r", "rb"])("a range takes one request of its own, for little more than its bytes (%s)", async (mode) => {
  const server = await serveFile(CONTENT);
  const lines = await using(openUrl(server.url, mode), (file) => linesIn(file, { start: 300_000, end: 1_000_000 }));
  const offsetAfter = (offset) => CONTENT.indexOf("\n", offset - 1) + 1;
  expect(contentFor(lines.map(textOf)).equals(CONTENT.subarray(offsetAfter(300_000), offsetAfter(1_000_000)))).toBe(
    true,
  );
  expect(server.requests).toHaveLength(2);
  expect(server.requests[1].byteCount).toBeLessThan(720_000);
});

test("the raw stream keeps the contract of one", async () => {
  const content = CONTENT.subarray(0, 3000);
  await checkAsyncRawStream(() => openUrl(NOWHERE, "rb", { buffering: 0, fetch: fetchOf(content) }), { content });
});

test("any seeks and reads give the file's bytes, however the server cuts its answers", async () => {
  const place = fc.integer({ min: 0, max: CONTENT.length + 10 });
  const steps = fc.array(fc.tuple(fc.oneof(place, fc.integer({ min: -300_000, max: -1 })), fc.nat(300_000)));
  const servers = fc.record({
    longest: fc.integer({ min: 20_000, max: 2e6 }),
    chunkSize: fc.integer({ min: 3000, max: 2e6 }),
    etag: fc.constantFrom('"a"', 'W/"a"', ""),
    buffering: fc.constantFrom(-1, 5000),
  });
  const check = fc.asyncProperty(steps, servers, async (reads, { longest, chunkSize, etag, buffering }) => {
    const fetch = fetchOf(CONTENT, (_, { range }) => {
      const [first, last = Infinity] = range.match(/\d+/g).map(Number);
      return { ...answerFor(CONTENT, `bytes=${first}-${Math.min(last, first + longest)}`, { etag }), chunkSize };
    });
    await using(openUrl(NOWHERE, "rb", { fetch, buffering }), async (file) => {
      for (const [offset, size] of reads) {
        const position = await file.seek(offset < 0 ? Math.max(0, (await file.tell()) + offset) : offset);
        expect(CONTENT.subarray(position, position + size).equals(await file.read(size))).toBe(true);
      }
    });
  });
  await fc.assert(check, runs(10));
});

test("a seek past the end makes no request", async () => {
  const server = await serveFile(CONTENT);
  await using(openUrl(server.url, "rb"), async (file) => {
    expect(await file.seek(5, SEEK_END)).toBe(CONTENT.length + 5);
    expect(await file.read()).toEqual(bytes(""));
  });
  expect(server.requests).toHaveLength(1);
});

test.each([
  ["416", () => {}],
  ["416 and no size", (answer, { range }) => (range ? { status: 416 } : answer)],
  ["200", () => answerFor(Buffer.alloc(0))],
  ["204", () => ({ status: 204 })],
  [
    "an impossible range",
    (answer, { range }) =>
      range ? { status: 206, headers: { "content-range": "bytes 0--1/0", "content-length": 0 } } : answer,
  ],
])("an empty resource is empty, where the server says so with %s", async (_, change) => {
  const { url } = await serveFile(Buffer.alloc(0), change);
  await using(openUrl(url), async (file) => {
    expect([await file.read(), await linesIn(file, { reverse: true })]).toEqual(["", []]);
  });
});

test.each([
  ["ignores ranges", () => answerFor(CONTENT), 1],
  ["gives no length", () => ({ status: 200, headers: { "accept-ranges": "bytes" }, body: CONTENT }), 1],
  ["compresses in transit", () => gzipped(answerFor(CONTENT, null, { "accept-ranges": "bytes" })), 1],
  ["stores it compressed", (_, { range }) => answerFor(gzipSync(CONTENT), range, { "content-encoding": "gzip" }), 1],
  [
    "stores it compressed, and limits its parts",
    (_, { range }) => answerFor(gzipSync(CONTENT), range && "bytes=0-999", { "content-encoding": "gzip" }),
    2,
  ],
  [
    "does not know the size",
    (answer, { range }) =>
      range ? { status: 206, headers: { "content-range": "bytes 0-9/*" }, body: CONTENT.subarray(0, 10) } : answer,
    2,
  ],
])("it is a plain stream where the server %s", async (_, change, requestCount) => {
  const server = await serveFile(CONTENT, change);
  await using(openUrl(server.url), async (file) => {
    expect(file.seekable()).toBe(false);
    expect(await failure(() => linesIn(file, { start: 5 }))).toBeInstanceOf(UnsupportedOperation);
    expect(await file.read()).toBe(TEXT);
  });
  expect(server.requests).toHaveLength(requestCount);
});

test.each([
  ["the first range", ({ number }) => number === 1],
  ["every range", () => true],
])("a server that offers ranges, and answers %s with the whole, gives the right bytes", async (_, isWhole) => {
  const whole = answerFor(CONTENT, null, { etag: '"one"', "accept-ranges": "bytes" });
  const { url } = await serveFile(CONTENT, (answer, request) => (isWhole(request) ? whole : answer));
  const rest = await using(openUrl(url, "rb"), async (file) => (await file.seek(700_000)) && file.read());
  expect(CONTENT.subarray(700_000).equals(rest)).toBe(true);
});

test("text is read by the option, else its mark, else the charset that the server names", async () => {
  const headers = { "content-type": "text/csv; charset=Shift_JIS" };
  const urlOf = async (encoding) => (await serveFile(Buffer.from(encode("東京\n", encoding)), undefined, headers)).url;
  expect(await textAt(await urlOf("cp932"))).toBe("東京\n");
  expect(await textAt(await urlOf("utf-16"))).toBe("東京\n");
  expect(await textAt(await urlOf("euc_jp"), { encoding: "euc_jp" })).toBe("東京\n");
  expect(decode(encode("é", "cp1252"), "cp1252")).toBe("é");
});

test("compression goes by the content or the name, and progress counts the server's bytes", async () => {
  const text = TEXT.slice(0, 3000);
  for (const [name, packed] of Object.entries({ a: gzipSync(text), "a.br?v=1": brotliCompressSync(text) })) {
    const { url } = await serveFile(packed);
    const seen = [];
    expect(await textAt(url + name, { compression: "auto", onProgress: (now) => seen.push(now) })).toBe(text);
    expect(seen.at(-1)).toEqual({ bytes: packed.length, total: packed.length });
  }
  const undone = await serveFile(brotliCompressSync(text), undefined, { "content-encoding": "br" });
  expect(await textAt(`${undone.url}a.br`, { compression: "auto" })).toBe(text);
});

test.each([
  ["Bun", "declines compression", [{ range: "bytes=0-", "accept-encoding": "identity" }]],
  ["Deno", "is followed by a plain one if its answer is compressed", [{ range: "bytes=0-" }, {}]],
])("on %s, a range request %s", async (runtime, _, asked) => {
  vi.stubGlobal(runtime, {});
  onTestFinished(() => vi.unstubAllGlobals());
  const fetch = fetchOf(CONTENT, undefined, { "content-encoding": "gzip" });
  await (await openUrl(NOWHERE, { fetch })).close();
  expect(fetch.requests.map(({ headers }) => headers)).toEqual(asked);
});

test("a fetch may give a Node stream", async () => {
  const fetch = async (_, { headers }) => {
    const answer = answerFor(CONTENT, headers.range);
    return { status: answer.status, headers: new Headers(answer.headers), body: Readable.from([answer.body]) };
  };
  expect(await textAt(NOWHERE, { fetch })).toBe(TEXT);
});

test.each([
  [[5], TypeError, /a string or a URL/],
  [["data.txt"], ValueError, /use open\(\)/],
  [["file:///data.txt"], ValueError, /http:/],
  [[NOWHERE, "w"], UnsupportedOperation, /not writable/],
  [[NOWHERE, "r+b"], UnsupportedOperation, /not writable/],
  [[NOWHERE, "r", { retry: 1 }], TypeError, /no option "retry"/],
  [[NOWHERE, "r", { retries: -1 }], ValueError, /retries/],
  [[NOWHERE, "r", { fetch: "yes" }], TypeError, /fetch must be a function/],
  [[NOWHERE, "r", { signal: 1 }], TypeError, /AbortSignal/],
  [[NOWHERE, "r", { headers: "a: b" }], TypeError, /headers must be/],
  [
    [NOWHERE, "r", { headers: { key: "se\ncret" } }],
    ValueError,
    /^headers has a name or a value that HTTP does not allow$/,
  ],
  [[NOWHERE, "r", { headers: { Range: "bytes=5-" } }], ValueError, /seek/],
  [[NOWHERE, "rb", { encoding: "utf-8" }], ValueError, /takes no encoding/],
])("the arguments %j are refused before any request", async ([url, mode, options], Kind, message) => {
  const fetch = fetchOf(CONTENT);
  const error = await failure(() => openUrl(url, mode, { fetch, ...options }));
  expect(error).toBeInstanceOf(Kind);
  expect([error.message, fetch.requests]).toEqual([expect.stringMatching(message), []]);
});

test("layerio/web takes no compression", async () => {
  await expect(web.openUrl(NOWHERE, { compression: "auto", fetch: fetchOf(CONTENT) })).rejects.toThrow(/no option/);
});
