import { execFileSync } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import { MIMEType } from "node:util";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { encode, LookupError } from "layerio";
import { lines, wrap } from "layerio/async";
import { wrapAsync, wrapTextAsync } from "layerio/web";
import { describe, expect, onTestFinished, test } from "vitest";
import { bytes, chunksOf, collect, failure, latin1, runs } from "../support/helpers.js";
import { serve } from "../support/servers.js";

const typed = (charset) => ({ "content-type": `text/csv; charset=${charset}` });
const chunked = (body, size) => ReadableStream.from(chunksOf(body, size));
const responseOf = (body, charset, size = 1) => new Response(chunked(body, size), { headers: typed(charset) });
const blobOf = (body, charset) => new Blob([body], { type: typed(charset)["content-type"] });
const requestOf = (body, charset) =>
  new Request("http://localhost/", { method: "POST", body, headers: typed(charset) });

describe.each([responseOf, blobOf, requestOf].map((make) => [make.name, make]))("%s", (_, make) => {
  test.each([
    ["utf-16le", "id,name\n", "utf-16-le"],
    ["UTF-16BE", "id,名前\n", "utf-16-be"],
    ["iso-2022-jp", "東京\n", "iso2022_jp"],
    ['"gb2312"', "模式镕\n", "gbk"],
    ["Shift_JIS", "①髙\n", "cp932"],
    ["windows-1251", "Привет\n", "cp1251"],
    ["iso-8859-1", "“café” 3 €\n", "cp1252"],
    ["iso-8859-1", "café", "cp1252"],
    ["iso-8859-1", "“café” 3 €\n", "utf-8"],
    ["us-ascii", "a😀\n", "utf-8"],
    ["windows-1251", "Привет\n", "utf-8-sig"],
    ["iso-8859-1", "café\n", "utf-16"],
    ["utf8mb4", "café\n", "utf-8"],
  ])("that declares %s is read as %j when it is %s", async (charset, text, encoding) => {
    expect(await wrap(make(encode(text, encoding), charset)).read()).toBe(text);
  });

  test("is read in a named encoding, whatever it declares", async () => {
    for (const wrap of [wrapAsync, wrapTextAsync])
      expect(await wrap(make(bytes("é"), "koi8-r"), { encoding: "utf-8" }).read()).toBe("é");
  });
});

describe("under the labels of windows-1252", () => {
  const filler = "plain row\n".repeat(8000);

  test.each([70000, 4096])("the first character beyond ASCII decides, in chunks of %i", async (size) => {
    const read = (body) => collect(lines(responseOf(body, "latin1", size))).then((all) => all.slice(-2));
    expect(await read(latin1(`${filler}\xe9\n\xc3\xa9\n`))).toEqual(["é", "Ã©"]);
    expect(await read(latin1(`${filler}\xc3\xa9\nend\n`))).toEqual(["é", "end"]);
    expect((await failure(() => read(latin1(`\xc3\xa9\n${filler}\xe9\n`)))).encoding).toBe("utf-8");
  });

  test("it does so too after a seek, backwards and in a range", async () => {
    const reopen = () => wrap(blobOf(latin1(`${filler}\xe9\n${filler}\xc3\xa9\n`), "latin1"));
    const [stream, start] = [reopen(), 2 * filler.length + 2];
    await stream.seek(start);
    expect([await stream.read(), stream.encoding]).toEqual(["Ã©\n", "web:windows-1252"]);
    await stream.seek(0);
    expect((await stream.read()).slice(-3)).toBe("Ã©\n");
    expect((await reopen().lines({ reverse: true }).next()).value).toBe("Ã©");
    expect(await collect(reopen().lines({ start }))).toEqual(["Ã©"]);
  });
});

test.each(["iso-8859-1", "windows-1251"])("gzip data that declares %s is not read as text", async (charset) => {
  const data = gzipSync("one\n");
  const headers = { "content-type": `text/plain; charset=${charset}` };
  for (const size of [1, 1000]) {
    const body = () => new Response(ReadableStream.from(chunksOf(data, size)), { headers });
    expect((await failure(() => wrap(body()).read())).message).toContain('pass { compression: "auto" }');
    expect(await wrap(body(), { compression: "auto" }).read()).toBe("one\n");
  }
});

test("both sides of HTTP/1 and an HTTP/2 request are read in their charsets", async () => {
  const echo = async (request, response) =>
    response.writeHead(200, typed("euc-jp")).end(encode(await wrap(request).read(), "euc_jp"));
  const body = encode("東京", "cp932");
  const [response] = await once(
    http.request(await serve(echo), { method: "POST", headers: typed("sjis") }).end(body),
    "response",
  );
  expect(await wrap(response).read()).toBe("東京");

  const server = http2.createServer(echo).listen(0, "127.0.0.1");
  await once(server, "listening");
  const session = http2.connect(`http://127.0.0.1:${server.address().port}`);
  onTestFinished(() => void [session.destroy(), server.close()]);
  const stream = session.request({ ":method": "POST", ...typed("sjis") }).end(body);
  expect(await wrap(stream, { encoding: "euc_jp" }).read()).toBe("東京");
});

test.each([wrapAsync, wrapTextAsync])("a charset that the web has banned is not read as ASCII (%#)", async (wrap) => {
  for (const charset of ["iso-2022-kr", "hz-gb-2312"])
    await failure(() => wrap(responseOf(encode("山", charset), charset)).read());
});

describe("wrapTextAsync", () => {
  test.each([
    ["utf-16", "é\n", "utf-16-le"],
    ["utf-16be", "é\n", "utf-16-be"],
    ["iso-8859-1", "é\n", "utf-8"],
    ["gbk", "é\n", "utf-8-sig"],
    ["gbk", "only ASCII\n", "ascii"],
    ["utf8mb4", "é\n", "utf-8"],
  ])("reads what declares %s and is %j in %s", async (charset, text, encoding) => {
    expect(await wrapTextAsync(responseOf(encode(text, encoding), charset)).read()).toBe(text);
  });

  test.each([
    ["gbk", "模式"],
    ["iso-2022-jp", "東京"],
    ["iso-8859-1", "é"],
  ])("refuses %s under any handler, and names wrapAsync", async (charset, text) => {
    for (const size of [1, 100]) {
      const body = encode(`id\n${text}\n`, charset);
      const found = [];
      const error = await failure(() =>
        collect(wrapTextAsync(responseOf(body, charset, size), { errors: "replace" }), found),
      );
      expect([found, error]).toEqual([["id\n"], expect.any(LookupError)]);
      expect(error.message).toContain(`"${charset}": use wrapAsync()`);
      expect(await wrapAsync(responseOf(body, charset)).read()).toBe(`id\n${text}\n`);
    }
  });
});

test("a browser bundle without the large tables names the import that reads the body", () => {
  const contents = `
    import { wrapAsync } from "layerio/web";
    const read = () => wrapAsync(new Blob([Uint8Array.of(0x87, 0x40)], { type: "text/plain;charset=sjis" })).read();
    console.log(await read().catch(String));
    await import("layerio/cjk");
    console.log(await read());`;
  const stdin = { contents, resolveDir: process.cwd() };
  const [{ text }] = buildSync({ stdin, bundle: true, format: "esm", write: false, tsconfigRaw: {} }).outputFiles;
  const output = execFileSync(process.execPath, ["--input-type=module"], { input: text, encoding: "utf8" });
  expect(output).toMatch(/^LookupError.*add import "layerio\/cjk"\n①\n$/);
});

describe("a Content-Type", () => {
  const encodingFor = (type) => wrap(Object.assign([], { headers: { "content-type": type } })).encoding;
  const soupOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 12 });
  const PIECES = [";", "; ", "=", '"', "\\", " ", "x", ";x=", "charset", ";charset=", "; CharSet=", "koi8-r", '"gbk"'];

  test.each([
    ['text/plain; name="a;charset=gbk, b/c"; charset=koi8-r', "web:koi8-r"],
    ["text/plain;charset=gbk;charset=koi8-r", "web:gbk"],
    ["text/plain;charset=gbk, text/plain", "web:gbk"],
    ["text/plain;charset=gbk, text/html", "utf-8"],
    ["text/plain;charset=gbk, */*", "web:gbk"],
    ["charset=gbk", "utf-8"],
  ])("of %j means %s", (type, encoding) => expect(encodingFor(type)).toBe(encoding));

  test("with damaged parameters means what it does to Node's MIMEType", () => {
    const property = fc.property(soupOf(...PIECES), (parameters) => {
      const type = `text/plain;${parameters}`;
      const label = new MIMEType(type).params.get("charset")?.trim();
      expect(encodingFor(type)).toBe(["gbk", "koi8-r"].includes(label) ? `web:${label}` : "utf-8");
    });
    fc.assert(property, runs(500));
  });

  test("that is random, however long, never fails", () => {
    const soup = fc.oneof(soupOf(...PIECES, ",", "/", "a/b", "\t"), fc.string({ unit: "binary" }));
    const property = fc.property(soup, soup, fc.constantFrom(1, 20000), (start, middle, count) => {
      expect(encodingFor(start + middle.repeat(count))).toMatch(/^(utf-8|web:gbk|web:koi8-r)$/);
    });
    fc.assert(property, runs(100));
  });
});
