import { inspect } from "node:util";
import fc from "fast-check";
import { FileNotFoundError, OSError, openUrl, PermissionError } from "layerio/async";
import { describe, expect, onTestFinished, test } from "vitest";
import { node, start } from "../support/child.js";
import { failure, hex, runs, using } from "../support/helpers.js";
import { answerFor, contentFor, fetchOf, gzipped, linesOf, serveFile } from "./file-server.js";

const CONTENT = contentFor(linesOf(8000, "línea".repeat(14)));
const OTHER = contentFor(linesOf(8000, "LÍNEA".repeat(14)));
const FAR = 500_000;
const NOWHERE = "http://files.invalid/data";
const DATE = "Tue, 01 Dec 2026 10:00:00 GMT";
const bytesAt = async (url, options) => Buffer.from(await using(openUrl(url, "rb", options), (file) => file.read()));
const readAt = async (file, offset, size = 100) => Buffer.from(await file.seek(offset).then(() => file.read(size)));
const withHeaders = (answer, headers) => ({ ...answer, headers: { ...answer.headers, ...headers } });

describe("a dropped connection", () => {
  test("is resumed where it broke, as long as data comes", async () => {
    const server = await serveFile(CONTENT, (answer) => ({ ...answer, cutAt: 200_001 }));
    expect((await bytesAt(server.url, { retries: 1 })).equals(CONTENT)).toBe(true);
    const starts = server.ranges().map((range) => Number(/^bytes=(\d+)-$/.exec(range)[1]));
    expect(starts.length).toBeGreaterThan(3);
    expect(starts).toEqual([...new Set(starts)].sort((a, b) => a - b));
  });

  test.each([{ etag: '"a"' }, { etag: 'W/"a"' }, { "last-modified": DATE }, {}])(
    "is resumed after a few bytes each time, with the headers %j",
    async (headers) => {
      const content = CONTENT.subarray(0, 30);
      const fetch = fetchOf(content, (answer) => ({ ...answer, cutAt: 12 }), headers);
      expect(await bytesAt(NOWHERE, { fetch })).toEqual(content);
    },
  );

  test("is an error after `retries` tries with growing pauses, and a later read goes on", async () => {
    let isDown = true;
    const server = await serveFile(CONTENT, (answer, { number }) =>
      number === 1 ? { ...answer, cutAt: 1000 } : isDown ? {} : answer,
    );
    await using(openUrl(server.url, "rb", { retries: 2 }), async (file) => {
      const error = await failure(() => file.read());
      expect([error instanceof OSError, error.message]).toEqual([true, expect.stringContaining(server.url)]);
      const [, second, third, ...more] = server.requests;
      expect([third.time - second.time > 150, more]).toEqual([true, []]);
      isDown = false;
      expect(CONTENT.equals(await file.read())).toBe(true);
    });
  });

  test.each([
    ["ignores ranges", answerFor(CONTENT)],
    ["gives no length", { status: 200, body: CONTENT }],
    ["compresses in transit", gzipped(answerFor(CONTENT, null, { "accept-ranges": "bytes" }))],
  ])("is an error for good where the server %s", async (_, answer) => {
    const server = await serveFile(CONTENT, () => ({ ...answer, cutAt: 5000 }));
    await using(openUrl(server.url, "rb"), async (file) => {
      for (const _ of [1, 2]) expect(await failure(() => file.read())).toBeInstanceOf(OSError);
    });
    expect(server.requests).toHaveLength(1);
  });

  test("is noticed where a fetch gives it as a clean end", async () => {
    const fetch = fetchOf(CONTENT, () => ({ ...answerFor(CONTENT), cutAt: 5000 }));
    await expect(bytesAt(NOWHERE, { fetch })).rejects.toThrow(/ended early/);
  });
});

describe("a status", () => {
  test.each([
    [404, FileNotFoundError],
    [401, PermissionError],
    [403, PermissionError],
    [400, OSError],
    [304, OSError],
    [302, OSError],
    [501, OSError],
  ])("of %i is an error at once, which keeps secrets", async (status, Kind) => {
    const server = await serveFile(CONTENT, () => ({ status }));
    const error = await failure(() => openUrl(`${server.url.replace("//", "//me:hunter2@")}a.txt?token=s3cret#key`));
    expect([error.constructor, error.status, server.requests.length]).toEqual([Kind, status, 1]);
    expect(error.message).toBe(`cannot read "${server.url}a.txt": the server answered with status ${status}`);
    expect(inspect(error)).not.toMatch(/hunter2|s3cret/);
  });

  test.each([408, 429, 503])("of %i is tried again, at the opening and later", async (status) => {
    const server = await serveFile(CONTENT, (answer, { number }) => (number % 2 ? { status } : answer));
    const found = await using(openUrl(server.url, "rb", { retries: 1 }), (file) => readAt(file, FAR));
    expect([found, server.requests.length]).toEqual([CONTENT.subarray(FAR, FAR + 100), 4]);
  });

  test.each([0, 1])("that lasts is reported after %i retries", async (retries) => {
    const server = await serveFile(CONTENT, () => ({ status: 500 }));
    await expect(openUrl(server.url, { retries })).rejects.toMatchObject({ name: "OSError", status: 500 });
    expect(server.requests).toHaveLength(1 + retries);
  });

  test("with Retry-After is waited out, unless that is long", async () => {
    const busy = (seconds) => ({ status: 429, headers: { "retry-after": seconds } });
    const server = await serveFile(CONTENT, (_, { number }) => busy(number === 1 ? 1 : 3600));
    await expect(openUrl(server.url)).rejects.toMatchObject({ status: 429 });
    const [first, second, ...more] = server.requests;
    expect([second.time - first.time > 900, more]).toEqual([true, []]);
  });
});

test("the error of a fetch is the cause, unless it quotes the query", async () => {
  const errorFor = (cause) =>
    failure(() => openUrl(`${NOWHERE}?token=s3cret`, { retries: 0, fetch: (url) => Promise.reject(cause(url)) }));
  const refused = new TypeError("fetch failed", {
    cause: Object.assign(new Error("no way"), { code: "ECONNREFUSED" }),
  });
  expect(await errorFor(() => refused)).toMatchObject({ name: "OSError", code: "ECONNREFUSED", cause: refused });
  for (const cause of [(url) => new Error(`no way to ${url}`), (path) => Object.assign(new Error("no way"), { path })])
    expect(inspect(await errorFor(cause))).not.toContain("s3cret");
});

describe("a resource that changes", () => {
  const changes = [
    ["its tag", { etag: '"a"' }, { etag: '"b"' }, OTHER],
    ["its weak tag", { etag: 'W/"a"' }, { etag: 'W/"b"' }, OTHER],
    ["its date", { "last-modified": DATE }, { "last-modified": DATE.replace(":00 ", ":01 ") }, OTHER],
    ["the loss of its tag", { etag: '"a"' }, {}, OTHER],
    ["growing", {}, {}, Buffer.concat([OTHER, OTHER])],
    ["shrinking", {}, {}, OTHER.subarray(0, 10)],
  ];

  test.each(changes)("is found out after a seek by %s", async (_, before, headers, content) => {
    const server = await serveFile(CONTENT, undefined, before);
    await using(openUrl(server.url, "rb"), async (file) => {
      Object.assign(server, { content, headers });
      await expect(readAt(file, FAR)).rejects.toMatchObject({
        code: "ESTALE",
        message: expect.stringMatching(/changed/),
      });
    });
    expect(server.requests).toHaveLength(2);
  });

  test("is found out after a seek by the bytes that were read, if the server names no version", async () => {
    const server = await serveFile(CONTENT, (answer) => ({ ...answer, stallAt: 1000 }), {});
    await using(openUrl(server.url, "rb"), async (file) => {
      for (const offset of [0, FAR]) expect(await readAt(file, offset)).toEqual(CONTENT.subarray(offset, offset + 100));
      server.content = OTHER;
      await expect(readAt(file, FAR / 2, 1)).rejects.toMatchObject({ code: "ESTALE" });
    });
    await server.allClosed();
  });

  test.each([
    ...changes,
    ["its bytes, under one weak tag", { etag: 'W/"a"' }, { etag: 'W/"a"' }, OTHER],
    ["its bytes, within one second", { "last-modified": DATE }, { "last-modified": DATE }, OTHER],
    ["its bytes alone", {}, {}, OTHER],
  ])("is found out for good after a dropped connection by %s", async (_, before, headers, content) => {
    const fetch = fetchOf(CONTENT, (_, { number, range }) =>
      number === 1 ? { ...answerFor(CONTENT, range, before), cutAt: 1000 } : answerFor(content, range, headers),
    );
    await using(openUrl(NOWHERE, "rb", { fetch }), async (file) => {
      expect(CONTENT.subarray(0, 1000).equals(await file.read(1000))).toBe(true);
      for (const _ of [1, 2]) await expect(file.read(1)).rejects.toMatchObject({ code: "ESTALE" });
    });
  });
});

describe("a wrong answer", () => {
  const shifted =
    (by) =>
    (_, { range }) =>
      answerFor(
        CONTENT,
        range.replace(/\d+/, (first) => Number(first) + by),
        { etag: '"one"' },
      );
  const wrongAnswers = [
    ["begins late", shifted(1)],
    ["has no Content-Range", ({ body }) => ({ status: 206, headers: { etag: '"one"' }, body })],
    ["has a Content-Range that is nonsense", (answer) => withHeaders(answer, { "content-range": "bytes 9-3/x" })],
    [
      "has another length than its range",
      (answer) =>
        withHeaders({ ...answer, body: answer.body.subarray(1) }, { "content-length": answer.body.length - 1 }),
    ],
  ];

  test.each(wrongAnswers)("that %s is refused at the opening", async (_, change) => {
    const { url } = await serveFile(CONTENT, change);
    await expect(openUrl(url)).rejects.toMatchObject({ name: "OSError", code: "EPROTO", status: 206 });
  });

  test.each([
    ...wrongAnswers,
    ["begins early", shifted(-1)],
    ["is compressed", gzipped],
    ["is the whole, of no known length", () => ({ status: 200, headers: { etag: '"one"' }, body: CONTENT })],
    [
      "is longer than it says",
      ({ headers: { "content-length": _, ...headers } }) => ({ status: 206, headers, body: CONTENT }),
    ],
  ])("that %s is refused after a seek", async (_, change) => {
    const server = await serveFile(CONTENT, (answer, request) =>
      request.number > 1 ? change(answer, request) : answer,
    );
    await using(openUrl(server.url, "rb"), async (file) => {
      await expect(readAt(file, FAR, 200_000)).rejects.toMatchObject({ name: "OSError", code: "EPROTO" });
    });
    await server.allClosed();
  });

  test("with damaged headers gives the right bytes or an OSError", async () => {
    const content = CONTENT.subarray(0, 300_000);
    const damage = fc.record({
      number: fc.constantFrom(1, 2),
      name: fc.constantFrom("content-range", "content-range", "content-length", "etag", "content-type", "retry-after"),
      at: fc.nat(26),
      dropped: fc.nat(3),
      added: fc.oneof(fc.stringMatching(/^[\d\-/*,;=" e.+]{0,3}$/), fc.constantFrom("9".repeat(30), "é", "bytes ")),
    });
    const outcomes = new Set();
    const check = fc.asyncProperty(damage, async ({ number, name, at, dropped, added }) => {
      const headers = { etag: '"one"', "content-type": 'text/plain; charset="utf-8"', "retry-after": DATE };
      const fetch = fetchOf(
        content,
        (answer, request) => {
          if (request.number !== number) return answer;
          const value = String(answer.headers[name]);
          const damaged = withHeaders(answer, { [name]: value.slice(0, at) + added + value.slice(at + dropped) });
          return name === "retry-after" ? { ...damaged, status: 503 } : damaged;
        },
        headers,
      );
      const reading = using(openUrl(NOWHERE, { fetch, retries: 0 }), (file) => readAt(file.buffer, 299_000, 2000));
      const found = await reading.catch((error) => error);
      outcomes.add(found.code ?? "right");
      if (!(found instanceof OSError)) expect(String(found)).toBe(String(content.subarray(299_000)));
    });
    await fc.assert(check, runs(150));
    expect([...outcomes].sort()).toEqual(["EIO", "EPROTO", "ESTALE", "right"]);
  });
});

describe.each([1, 100])("a body that is zstd in transit, in chunks of %i", (chunkSize) => {
  const PACKED = hex("28b52ffd0458190000616263990977ad");
  const fetchGiving = (body) =>
    fetchOf(body, () => ({ status: 200, headers: { "content-encoding": "zstd" }, body, chunkSize }));

  test("is refused, time and again, if fetch has not undone that", async () => {
    await using(openUrl(NOWHERE, "rb", { fetch: fetchGiving(PACKED) }), async (file) => {
      for (const _ of [1, 2]) expect(await failure(() => file.read())).toMatchObject({ code: "EPROTO" });
    });
  });

  test.each(["", "(", "abcdef"])("is read if fetch has made %j of it", async (text) => {
    expect(String(await bytesAt(NOWHERE, { fetch: fetchGiving(Buffer.from(text)) }))).toBe(text);
  });
});

describe("waiting", () => {
  const stalling = (answer) => ({ ...answer, stallAt: 1000 });

  test("a stream that is dropped frees its connection when it is collected", async () => {
    const server = await serveFile(CONTENT, (answer, { number }) => stalling(number > 1 ? answerFor(CONTENT) : answer));
    const source = `const drop = async () => void (await (await io.openUrl("${server.url}")).readline());
      await drop();
      await drop();
      setInterval(gc, 20);`;
    const child = start(`exec ${node("layerio/async", source, "--expose-gc")}`);
    onTestFinished(() => child.kill("SIGKILL"));
    await server.hasSeen(2);
    await server.allClosed();
    expect(child.exitCode).toBe(null);
  });

  test.each([
    ["for the headers", { isSilent: true }],
    ["between two tries", { status: 503, headers: { "retry-after": 50 } }],
  ])("%s ends with an abort of the opening", async (_, answer) => {
    const server = await serveFile(CONTENT, () => answer);
    const controller = new AbortController();
    const opening = failure(() => openUrl(server.url, { signal: controller.signal }));
    await server.hasSeen(1);
    if (answer.status) await server.allClosed();
    controller.abort("enough");
    expect(await opening).toBe("enough");
    await server.allClosed();
    expect(await failure(() => openUrl(server.url, { signal: controller.signal }))).toBe("enough");
    expect(server.requests).toHaveLength(1);
  });

  test("ends with an abort although the fetch ignores it, whose late body is cancelled", async () => {
    const controller = new AbortController();
    let answer;
    const fetch = () => new Promise((resolve) => (answer = resolve));
    const opening = failure(() => openUrl(NOWHERE, { fetch, signal: controller.signal }));
    controller.abort("enough");
    expect(await opening).toBe("enough");
    await new Promise((cancel) => answer(new Response(new ReadableStream({ cancel }))));
  });

  test("is not ended later by the signal of the opening", async () => {
    const { url } = await serveFile(CONTENT);
    const controller = new AbortController();
    await using(openUrl(url, "rb", { signal: controller.signal }), async (file) => {
      controller.abort();
      expect(CONTENT.equals(await file.read())).toBe(true);
    });
  });

  test("for bytes ends with an abort that loses nothing", async () => {
    const { url } = await serveFile(CONTENT, stalling);
    await using(openUrl(url, "rb"), async (file) => {
      await file.peek(1);
      await expect(file.read(2000, { signal: AbortSignal.timeout(10) })).rejects.toMatchObject({
        name: "TimeoutError",
      });
      expect(CONTENT.subarray(0, 1000).equals(await file.read(1000))).toBe(true);
      expect(await readAt(file, FAR)).toEqual(CONTENT.subarray(FAR, FAR + 100));
    });
  });

  test.each([
    ["ranges", stalling],
    ["no ranges", () => stalling(answerFor(CONTENT))],
  ])("ends with close, which frees the connection of a server with %s", async (_, change) => {
    const server = await serveFile(CONTENT, change);
    await (await openUrl(server.url)).close();
    for (const values of [["r"], ["rb"], ["rb", { buffering: 0 }]]) {
      const file = await openUrl(server.url, ...values);
      const reading = failure(() => file.read());
      await file.close();
      expect(await reading).toMatchObject({ code: "ERR_STREAM_CLOSED" });
    }
    await server.allClosed();
  });

  test("a read elsewhere frees the earlier connection", async () => {
    const server = await serveFile(CONTENT, stalling);
    await using(openUrl(server.url, "rb"), async (file) => {
      expect(await readAt(file, FAR)).toEqual(CONTENT.subarray(FAR, FAR + 100));
      await server.requests[0].closed;
    });
  });
});
