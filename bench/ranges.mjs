// What ranges gain: a word count on two cores, and the end of a large URL. Runs alone too: node bench/ranges.mjs
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { input } from "./data.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const WORD_COUNT_BYTES = 2e8;
const LINE = `${"0123456789".repeat(9)}abcdefghi\n`;
const URL_BYTES = 1e9;

/**
 * The best times of the whole word count example with one thread and with two, in seconds.
 * @param {string} node
 * @param {number} rounds
 */
async function wordCountSeconds(node, rounds) {
  const { path } = await input("ascii", WORD_COUNT_BYTES);
  const best = [Infinity, Infinity];
  const reports = new Set();
  for (let round = 0; round < rounds; round++) {
    for (const index of best.keys()) {
      const start = performance.now();
      reports.add(
        execFileSync(node, ["examples/word-count.mjs", path, `${index + 1}`], { cwd: root, encoding: "utf8" }),
      );
      best[index] = Math.min(best[index], (performance.now() - start) / 1000);
    }
  }
  if (reports.size !== 1) throw new Error("the word counts differ");
  return best;
}

/**
 * The bytes from `start` up to `end` of a file that repeats `LINE`.
 * @param {number} start
 * @param {number} end
 */
function* bytesOf(start, end) {
  const block = Buffer.from(LINE.repeat(160));
  for (let offset = start; offset < end; offset += block.length - (offset % block.length)) {
    yield block.subarray(offset % block.length).subarray(0, end - offset);
  }
}

/** Prints the last ten lines of a URL, and how many bytes the sockets of this process have read. */
const TAIL = `
  import { subscribe } from "node:diagnostics_channel";
  import { openUrl } from "layerio/async";
  const sockets = [];
  subscribe("undici:client:connected", ({ socket }) => sockets.push(socket));
  const file = await openUrl(process.argv[1]);
  const lines = [];
  for await (const line of file.lines({ reverse: true, keepEnds: true })) if (lines.unshift(line) === 10) break;
  await file.close();
  console.log(JSON.stringify({ text: lines.join(""), received: sockets.reduce((sum, socket) => sum + socket.bytesRead, 0) }));`;

/**
 * What the last ten lines of 1 GB on loopback cost. The first request asks for all and is given up, so the server
 * has `written` more into the system's buffers than the client has `received`.
 * @param {string} node
 */
async function tailCost(node) {
  let [requests, written] = [0, 0];
  const server = createServer(({ headers }, response) => {
    const [start, last = URL_BYTES - 1] = headers.range.match(/\d+/g).map(Number);
    requests++;
    response.writeHead(206, {
      etag: '"1"',
      "content-length": last + 1 - start,
      "content-range": `bytes ${start}-${last}/${URL_BYTES}`,
    });
    pipeline(bytesOf(start, last + 1), response).catch(() => {});
  }).listen(0, "127.0.0.1");
  server.on("connection", (socket) => socket.on("close", () => (written += socket.bytesWritten)));
  await once(server, "listening");
  const values = ["--input-type=module", "-e", TAIL, `http://127.0.0.1:${server.address().port}/`];
  const { stdout } = await promisify(execFile)(node, values, { cwd: root }).finally(() =>
    once(server.close(), "close"),
  );
  const { text, received } = JSON.parse(stdout);
  if (text !== LINE.repeat(10) || received < text.length) throw new Error("the last lines or their cost are wrong");
  return { requests, received, written };
}

/**
 * Rows of [what, figure].
 * @param {string} node
 * @param {number} rounds
 * @returns {Promise<[string, string][]>}
 */
export async function ranges(node = process.execPath, rounds = 3) {
  const { requests, received, written } = await tailCost(node);
  const [one, two] = await wordCountSeconds(node, rounds);
  const megabytes = (/** @type {number} */ bytes) => `${(bytes / 1e6).toFixed(2)} MB`;
  return [
    [
      `the words of ${WORD_COUNT_BYTES / 1e6} MB, with two threads against one`,
      `${(one / two).toFixed(2)} times as fast (${two.toFixed(1)} s, ${one.toFixed(1)} s)`,
    ],
    ["the last 10 lines of a 1 GB URL", `${requests} requests, ${megabytes(received)} received`],
    ["the same, as written by the server into its socket buffers", megabytes(written)],
  ];
}
