// The loopback server that the cases fetch from, and that browsers and workerd send their reports to.
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

/** @typedef {(request: import("node:http").IncomingMessage, response: import("node:http").ServerResponse, query: URLSearchParams) => unknown} Route */

/** @type {Map<string, string>} */
export const scripts = new Map();
const events = new EventEmitter();

const NUMBERS = Buffer.from(Array.from({ length: 50_000 }, (_, index) => `é${index}\n`).join(""));

/**
 * Numbered lines, with ranges. With ?cut, a response from the start stops halfway, until /cut-now drops it.
 * @type {Route}
 */
function sendNumbers({ headers }, response, query) {
  const [, first = "0", last] = /^bytes=(\d+)-(\d*)$/.exec(headers.range ?? "") ?? [];
  const [start, end] = [Number(first), Math.min(last ? Number(last) + 1 : Infinity, NUMBERS.length)];
  response.setHeader("accept-ranges", "bytes").setHeader("etag", '"numbers"');
  if (start >= end) return response.writeHead(416, { "content-range": `bytes */${NUMBERS.length}` }).end();
  if (headers.range) response.setHeader("content-range", `bytes ${start}-${end - 1}/${NUMBERS.length}`);
  response.writeHead(headers.range ? 206 : 200, { "content-length": end - start });
  if (!query.has("cut") || start > 0) return response.end(NUMBERS.subarray(start, end));
  response.write(NUMBERS.subarray(0, NUMBERS.length >> 1));
  events.once("cut", () => response.destroy());
}

/** @type {Record<string, Route>} */
const ROUTES = {
  "/": (_, response) =>
    response
      .setHeader("content-type", "text/html")
      .end('<!doctype html><script type="module" src="/page.js"></script>'),
  "/report": async (request, response) => {
    events.emit("report", await json(request));
    response.end();
  },
  "/lines": (_, response) => response.end("abc\ndef"),
  // Sends a line and a half, and drops the connection when /cut-now is asked for.
  "/cut": (_, response, query) => {
    if (query.has("length")) response.setHeader("content-length", 100);
    response.write("abc\nde");
    events.once("cut", () => response.destroy());
  },
  "/shift-jis": (_, response) =>
    response.setHeader("content-type", "text/csv; charset=Shift_JIS").end(Uint8Array.of(0x93, 0x8c, 0x87, 0x40, 10)),
  "/numbers": sendNumbers,
  "/cut-now": (_, response) => {
    events.emit("cut");
    response.end();
  },
};

const server = createServer((request, response) => {
  const { pathname, searchParams } = new URL(request.url ?? "/", ORIGIN);
  const script = scripts.get(pathname);
  // A browser holds a body back while it guesses a type, unless it is given one that is never guessed at.
  response.setHeader("content-type", script ? "text/javascript; charset=utf-8" : "application/json");
  response.setHeader("cache-control", "no-store");
  if (script) response.end(script);
  else if (pathname in ROUTES) ROUTES[pathname](request, response, searchParams);
  else response.writeHead(404).end();
});
await once(server.listen(0, "127.0.0.1"), "listening");

export const PORT = /** @type {import("node:net").AddressInfo} */ (server.address()).port;
export const ORIGIN = `http://127.0.0.1:${PORT}`;

/**
 * The report that `program` posts. The program is stopped afterwards.
 * @param {ReturnType<typeof import("./programs.mjs").start>} program
 * @returns {Promise<string[]>}
 */
export async function reportFrom(program) {
  const silence = program.ended.then(({ code, stdout, stderr }) => [
    [`FAILED with no report, and exit code ${code}:\n${(stdout + stderr).slice(-4000)}`],
  ]);
  const [report] = await Promise.race([once(events, "report"), silence]);
  program.stop();
  await program.ended;
  return report;
}

export const closeServer = () => server.close().closeAllConnections();
