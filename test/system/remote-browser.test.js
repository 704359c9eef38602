import { appendFileSync, truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { encode } from "layerio";
import { afterAll, describe, expect, test } from "vitest";
import { answerFor, contentFor, gzipped, linesOf, serveFile } from "../remote/file-server.js";
import { launchChromium, serveProject } from "../remote/programs.js";
import { file } from "../support/helpers.js";

const browser = await launchChromium();
afterAll(() => browser.close());
const page = await browser.newPage();

describe("openUrl", () => {
  const LINES = linesOf(50_000);
  const CONTENT = contentFor(LINES);
  const SEEKABLE = { isWhole: true, last: LINES.at(-1) };
  const PLAIN = { isWhole: true, last: null };
  const DATE = "Tue, 01 Dec 2026 10:00:00 GMT";
  const HEADERS = { authorization: "s3cret", "x-api-key": "s3cret" };
  const EXPOSED = { "access-control-expose-headers": "*" };
  const [{ text: script }] = buildSync({
    stdin: { contents: 'export { openUrl } from "layerio/web"', resolveDir: "." },
    bundle: true,
    globalName: "layerio",
    write: false,
    tsconfigRaw: {},
  }).outputFiles;

  /** A server that any page may read, with any headers. Its root is an empty page. */
  const serveShared = (change = (answer) => answer, headers = { etag: '"one"', "last-modified": DATE }) =>
    serveFile(
      CONTENT,
      (usual, request) => {
        const isForPage = request.method === "OPTIONS" || ["/", "/favicon.ico"].includes(request.url);
        const answer = isForPage ? { status: 200 } : change(usual, request);
        const sharing = {
          "access-control-allow-origin": "*",
          "access-control-allow-headers": "*, authorization",
          "content-type": isForPage ? "text/html" : "text/csv",
        };
        return { ...answer, headers: { ...answer.headers, ...sharing } };
      },
      headers,
    );
  const withHeaders = (answer, headers) => ({ ...answer, headers: { ...answer.headers, ...headers } });
  const to = (location) => ({ status: 302, headers: { location } });
  const requestsOf = (server) => server.requests.filter(({ url }) => url.startsWith("/data"));

  /** Reads `url` from a page of `home`: the last line if it can seek, and then all. */
  async function readInPage(url, options = {}, home = undefined) {
    await page.goto((home ?? (await serveShared())).url);
    await page.addScriptTag({ content: script });
    const { text, ...rest } = await page.evaluate(
      async ([url, options]) => {
        try {
          const file = await layerio.openUrl(url, options);
          const last = file.seekable() ? (await file.lines({ reverse: true }).next()).value : null;
          return { last, text: await file.read().finally(() => file.close()) };
        } catch ({ name, code, message }) {
          return { name, code, message };
        }
      },
      [url, options],
    );
    return text === undefined ? rest : { isWhole: text === CONTENT.toString(), ...rest };
  }

  test("takes a relative URL, and resumes a dropped connection", async () => {
    const home = await serveShared((answer) => ({ ...answer, cutAt: 300_000 }));
    expect(await readInPage("data", { retries: 6 }, home)).toEqual(SEEKABLE);
  });

  test("can seek although its first request fails", async () => {
    const other = await serveShared((answer, { number }) =>
      number === 1 ? { status: 200, headers: { "content-encoding": "gzip" } } : answer,
    );
    expect(await readInPage(`${other.url}data`)).toEqual(SEEKABLE);
  });

  const stored = (_, { range }) =>
    answerFor(gzipSync(CONTENT), range, { "content-encoding": "gzip", "last-modified": DATE });
  test.each([
    ["exposes its headers", (answer) => withHeaders(answer, EXPOSED), SEEKABLE],
    ["hides its headers", (answer) => answer, SEEKABLE],
    ["hides its headers, and has no date", (_, { range }) => answerFor(CONTENT, range, { etag: '"a"' }), PLAIN],
    [
      "hides its headers, and limits its parts",
      (_, { range }) => {
        const first = Number(range?.match(/\d+/)[0]);
        return answerFor(CONTENT, range && `bytes=${first}-${first + 9999}`, { "last-modified": DATE });
      },
      PLAIN,
    ],
    [
      "hides that it compresses in transit",
      () =>
        gzipped(
          answerFor(CONTENT, null, { "accept-ranges": "bytes", "access-control-expose-headers": "accept-ranges" }),
        ),
      PLAIN,
    ],
    ["hides that it stores the file compressed", stored, PLAIN],
    ["shows that it stores the file compressed", (...values) => withHeaders(stored(...values), EXPOSED), PLAIN],
    [
      "shows its ranges, but hides that they are of a compressed file",
      (...values) => withHeaders(stored(...values), { "access-control-expose-headers": "content-range" }),
      PLAIN,
    ],
  ])("reads from another origin that %s", async (_, change, outcome) => {
    const other = await serveShared(change);
    expect(await readInPage(`${other.url}data`)).toEqual(outcome);
    expect(other.requests.filter(({ method }) => method !== "GET")).toEqual([]);
  });

  test("finds a change by the date, where all else is hidden", async () => {
    const later = { "last-modified": DATE.replace("10:", "11:") };
    // The first body stalls, or the browser might have all of it by the time that the end is read.
    const other = await serveShared((answer, { number }) =>
      number > 2 ? withHeaders(answer, later) : { ...answer, stallAt: 5000 },
    );
    expect(await readInPage(`${other.url}data`)).toMatchObject({ name: "OSError", code: "ESTALE" });
  });

  test.each(["the page's origin", "another"])("keeps headers from a redirect that leaves %s", async (start) => {
    const target = await serveShared((answer) => withHeaders(answer, EXPOSED));
    const first = await serveShared(() => to(`${target.url}data`));
    const home = start === "another" ? undefined : first;
    expect(await readInPage(`${first.url}data`, { headers: HEADERS }, home)).toEqual(SEEKABLE);
    expect(requestsOf(first).find(({ method }) => method === "GET").headers).toMatchObject(HEADERS);
    expect(JSON.stringify(target.requests)).not.toMatch(/s3cret|x-api-key/);
  });

  const guarded = (change) => (answer, request) =>
    request.headers["x-api-key"] ? change(answer, request) : { status: 401 };

  test("brings headers to the end of a redirect within the origin", async () => {
    const home = await serveShared((answer, request) =>
      request.url === "/data" ? to("/data-2") : guarded(() => answer)(answer, request),
    );
    expect(await readInPage("/data", { headers: HEADERS }, home)).toEqual(SEEKABLE);
  });

  test("explains a redirect that needs the headers", async () => {
    const home = await serveShared(guarded(() => to("/data-2")));
    expect(await readInPage("/data", { headers: HEADERS }, home)).toMatchObject({
      name: "PermissionError",
      message: expect.stringContaining("open the final URL"),
    });
  });
});

describe("the viewer", () => {
  async function viewerOf(path) {
    await page.goto(`${await serveProject()}examples/viewer/`);
    await page.setInputFiles("#file", path);
    const rowsOf = (id) => expect.poll(() => page.locator(`#${id} li`).allTextContents(), { timeout: 30_000 });
    const jumpTo = (offset) => page.fill("#offset", String(offset)).then(() => page.press("#offset", "Enter"));
    return { rowsOf, jumpTo };
  }

  test("shows both ends of 5 GB, jumps, and changes the encoding", async () => {
    const lines = linesOf(100, "línea").map((line) => line.replace("í", "i"));
    const block = encode(`${lines.join("\r\n")}\r\n`, "cp932");
    const path = file(block);
    truncateSync(path, 5e9);
    appendFileSync(path, "\n");
    appendFileSync(path, block);
    const { rowsOf, jumpTo } = await viewerOf(path);
    await rowsOf("first").toContainEqual(expect.stringMatching(/^linea 0 .*�/));
    await rowsOf("middle").toEqual(["No line begins here."]);
    await page.selectOption("#encoding", "cp932");
    await rowsOf("first").toEqual(lines.slice(0, 6));
    await rowsOf("last").toEqual(lines.slice(-6));
    await jumpTo(5e9 + 3);
    await rowsOf("middle").toEqual(lines.slice(1, 13));
    await page.locator("#slider").fill("0");
    await rowsOf("middle").toEqual(lines.slice(0, 12));
  });

  test("says so if a file is empty, or has no line ends", async () => {
    const { rowsOf } = await viewerOf(file(""));
    await rowsOf("last").toEqual(["No line begins here."]);
    const path = file("");
    truncateSync(path, 1e9);
    await page.setInputFiles("#file", path);
    for (const id of ["first", "last"]) await rowsOf(id).toEqual(["This line is too long to show."]);
  });
});
