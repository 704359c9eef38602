import { once } from "node:events";
import { gzipSync } from "node:zlib";
import { serve } from "../support/servers.js";

/** Numbered lines with characters of several bytes. */
export const linesOf = (count, word = "línea") => Array.from({ length: count }, (_, index) => `${word} ${index} 東京`);
export const contentFor = (lines) => Buffer.from(lines.map((line) => `${line}\n`).join(""));

/** What a server that honours ranges answers. */
export function answerFor(content, range, headers = {}) {
  const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(range ?? "") ?? [];
  const { length } = content;
  if (first === undefined) return { status: 200, headers: { ...headers, "content-length": length }, body: content };
  if (first >= length)
    return { status: 416, headers: { "content-range": `bytes */${length}` }, body: Buffer.from("no") };
  const body = content.subarray(Number(first), last === "" ? length : Number(last) + 1);
  const contentRange = `bytes ${first}-${Number(first) + body.length - 1}/${length}`;
  return { status: 206, headers: { ...headers, "content-range": contentRange, "content-length": body.length }, body };
}

/** `answer` with its body compressed in transit. */
export function gzipped({ headers, body, ...rest }) {
  const packed = gzipSync(body);
  return {
    ...rest,
    body: packed,
    headers: { ...headers, "content-encoding": "gzip", "content-length": packed.length },
  };
}

/**
 * Serves `content` with ranges for the rest of the test. `change(answer, request)` may give another answer, where
 * `request.number` counts from 1. With `cutAt` the connection ends after so many bytes; with `stallAt` it goes silent.
 * Set `content` and `headers` of the result to change the file.
 */
export async function serveFile(content, change = () => {}, headers = { etag: '"one"' }) {
  const server = { content, headers, requests: [] };
  const waiting = [];
  server.url = await serve(({ method, url, headers: asked }, response) => {
    const request = { number: server.requests.length + 1, method, url, headers: asked, range: asked.range };
    server.requests.push(Object.assign(request, { time: performance.now(), closed: once(response, "close") }));
    for (const wake of waiting.splice(0)) wake();
    const usual = answerFor(server.content, asked.range, server.headers);
    const { status, headers, body = Buffer.alloc(0), cutAt, stallAt, isSilent } = change(usual, request) ?? usual;
    if (isSilent) return;
    if (status === undefined) return void response.destroy();
    request.byteCount = Math.min(body.length, cutAt ?? stallAt ?? Infinity);
    response.writeHead(status, headers).flushHeaders();
    if (request.byteCount === body.length) response.end(body);
    else response.write(body.subarray(0, request.byteCount), () => cutAt === undefined || response.socket?.end());
  });
  return Object.assign(server, {
    ranges: () => server.requests.map(({ range }) => range),
    allClosed: () => Promise.all(server.requests.map(({ closed }) => closed)),
    async hasSeen(count) {
      while (server.requests.length < count) await new Promise((wake) => waiting.push(wake));
    },
  });
}

/** A `fetch` with no network. `change` is as for `serveFile`; the body ends quietly at `cutAt`. */
export function fetchOf(content, change = () => {}, headers = { etag: '"one"' }) {
  const requests = [];
  async function fetch(url, init) {
    const request = { number: requests.length + 1, url, ...init, range: init.headers.range };
    requests.push(request);
    const usual = answerFor(content, request.range, headers);
    const { status, headers: sent, body, cutAt, chunkSize = 16384 } = change(usual, request) ?? usual;
    let rest = body?.subarray(0, cutAt) ?? Buffer.alloc(0);
    const stream = new ReadableStream({
      pull(controller) {
        if (rest.length === 0) return controller.close();
        controller.enqueue(rest.subarray(0, chunkSize));
        rest = rest.subarray(chunkSize);
      },
    });
    return new Response(stream, { status, headers: sent });
  }
  return Object.assign(fetch, { requests });
}
