import { randomBytes } from "node:crypto";
import { appendFileSync, mkdirSync, readFileSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { openUrl } from "layerio/async";
import { afterAll, beforeAll, expect, test } from "vitest";
import { contentFor, linesOf } from "../remote/file-server.js";
import { freePort, startServer } from "../remote/programs.js";
import { collect, newDirectory, using } from "../support/helpers.js";

const LINES = linesOf(100_000);
const CONTENT = contentFor(LINES);
const folder = newDirectory();
const port = await freePort();
const origin = `http://127.0.0.1:${port}`;
const temporaries = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${folder};`);
const CONFIGURATION = `
  daemon off; master_process off; pid ${folder}/pid; error_log ${folder}/errors;
  events {}
  http {
    ${temporaries.join(" ")}
    log_format brief '$uri $request_method $status'; access_log ${folder}/access brief;
    default_type text/plain;
    server {
      listen 127.0.0.1:${port}; root ${folder}/files;
      location /gzip/ { alias ${folder}/files/; gzip on; gzip_types *; }
      location /stored/ { alias ${folder}/files/; add_header Content-Encoding gzip; }
      location /plain/ { alias ${folder}/files/; max_ranges 0; }
      location /untagged/ { alias ${folder}/files/; etag off; }
      location /slow/ { alias ${folder}/files/; limit_rate 1m; }
      location /private/ { deny all; }
      location = /moved { return 302 /lines; }
    }
  }`;

const start = () => startServer("nginx", ["-p", folder, "-e", "stderr", "-c", join(folder, "nginx.conf")], port);
let stop;
beforeAll(async () => {
  mkdirSync(join(folder, "files"));
  writeFileSync(join(folder, "nginx.conf"), CONFIGURATION);
  put("lines", CONTENT);
  put("packed", gzipSync(CONTENT));
  stop = await start();
});
afterAll(() => stop?.());

function put(name, content) {
  const path = join(folder, "files", name);
  writeFileSync(path, content);
  return path;
}

const requestsFor = (path) =>
  readFileSync(join(folder, "access"), "utf8")
    .split("\n")
    .filter((line) => line.startsWith(`${path} `));
const linesIn = async (file, options) => (await collect(file.batches(options))).flat();

test("reading straight through takes one request", async () => {
  put("once", CONTENT);
  expect(await using(openUrl(`${origin}/once`), (file) => file.read())).toBe(CONTENT.toString());
  await expect.poll(() => requestsFor("/once"), { timeout: 30_000 }).toEqual(["/once GET 206"]);
});

test.each(["/lines", "/moved", "/gzip/lines", "/untagged/lines"])(
  "%s is read in ranges and backwards",
  async (path) => {
    await using(openUrl(origin + path, { headers: { "x-key": "1" } }), async (file) => {
      const later = await linesIn(file, { start: 1_000_001 });
      const earlier = await linesIn(file, { end: 1_000_001, reverse: true });
      expect([...earlier.reverse(), ...later].join()).toBe(LINES.join());
    });
  },
);

test("the last line of 5 GB takes two requests", async () => {
  const path = put("large", "first\n");
  truncateSync(path, 5e9);
  appendFileSync(path, "\nlast\n");
  const { value } = await using(openUrl(`${origin}/large`), (file) => file.lines({ reverse: true }).next());
  expect(value).toBe("last");
  await expect.poll(() => requestsFor("/large"), { timeout: 30_000 }).toHaveLength(2);
});

test.each([
  ["/plain/lines", {}, false],
  ["/stored/packed", {}, false],
  ["/gzip/lines", { headers: { "accept-encoding": "gzip" } }, false],
  ["/packed", { compression: "auto" }, true],
])("%s with %j gives the text", async (path, options, isSeekable) => {
  await using(openUrl(origin + path, options), async (file) => {
    expect(await file.read()).toBe(CONTENT.toString());
    expect(file.seekable()).toBe(isSeekable);
  });
});

test("an empty file is empty, and failures have their classes", async () => {
  put("empty", "");
  expect(await using(openUrl(`${origin}/empty`), (file) => linesIn(file, { reverse: true }))).toEqual([]);
  await expect(openUrl(`${origin}/missing`)).rejects.toMatchObject({ name: "FileNotFoundError", status: 404 });
  await expect(openUrl(`${origin}/private/`)).rejects.toMatchObject({ name: "PermissionError", status: 403 });
});

test.each(["", "/untagged"])("a file in %s/ that is replaced by one of its size is an error", async (place) => {
  utimesSync(put("changing", CONTENT), 1e9, 1e9);
  await using(openUrl(`${origin}${place}/changing`), async (file) => {
    put("changing", Buffer.from(CONTENT).reverse());
    await expect(linesIn(file, { start: 1_500_000 })).rejects.toMatchObject({ code: "ESTALE" });
  });
});

test("a download goes on after nginx is killed and started again", async () => {
  const content = randomBytes(3e6);
  put("noise", content);
  await using(openUrl(`${origin}/slow/noise`, "rb", { retries: 6 }), async (file) => {
    const head = await file.read(100_000);
    await stop();
    const rest = file.read();
    stop = await start();
    expect(Buffer.concat([head, await rest]).equals(content)).toBe(true);
  });
  // The first request died with the process, and left no entry.
  await expect.poll(() => requestsFor("/slow/noise"), { timeout: 30_000 }).toEqual(["/slow/noise GET 206"]);
});
