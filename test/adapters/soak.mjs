// Connections of every kind with random endings, checked for silent loss, hangs and leaks.
// node --expose-gc test/adapters/soak.mjs [count = 10000] [seed = 1]
import { setTimeout as sleep } from "node:timers/promises";
import { wrap } from "layerio/async";
import { closeServers, KINDS } from "./links.mjs";

const [count, seed] = [Number(process.argv[2] ?? 10_000), Number(process.argv[3] ?? 1)];
const AT_ONCE = 24;
const HANG_MS = 60_000;
const DATA = Buffer.alloc(1e6, "0123456789abcdefghijklmnopqrstuvwxyz\n");

/**
 * Who ends the link, and how. All but the first two come at a random point of the transfer.
 * @type {Record<string, ((link: import("./links.mjs").Link, stop: Record<string, AbortController>) => void) | null>}
 */
const ENDINGS = {
  "a clean close": null,
  "late input": null,
  "the writer aborts": (_, stop) => stop.writer.abort(),
  "the writer dies": (link) => link.killWriter(),
  "the reader gives up": (_, stop) => stop.reader.abort(),
  "the reader dies": (link) => link.killReader(),
};

/**
 * Each connection has numbers of its own, so that its plan does not depend on the others' timing.
 * @param {number} index
 * @returns {(limit: number) => number}
 */
function randomFor(index) {
  let state = Math.imul(seed, 0x9e3779b1) + index;
  return (limit) => {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x6d2b79f5;
    state = Math.imul(state ^ (state >>> 13), 0x297a2d39);
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

/** @type {WeakRef<object>[]} */
const streams = [];
/** @param {Promise<unknown>} work */
const errorOf = (work) =>
  work.then(
    () => null,
    (error) => error,
  );

/**
 * Runs one connection, and gives what went wrong.
 * @param {import("./links.mjs").Kind} kind
 * @param {string} ending
 * @param {(limit: number) => number} random
 * @returns {Promise<string | null>}
 */
async function run(kind, ending, random) {
  const size = random([1, 100, 5000, 100_000, DATA.length][random(5)]);
  const cuts = [0, ...Array.from({ length: random(5) }, () => random(size)).sort((a, b) => a - b), size];
  const [flushes, endsAt, readSize] = [cuts.map(() => random(2)), random(cuts.length), 1000 + random(200_000)];
  const link = await kind.connect();
  const stop = { writer: new AbortController(), reader: new AbortController() };
  const [writer, reader] = [
    wrap(link.writer, kind.isDuplex ? "r+b" : "wb"),
    wrap(link.reader, kind.isDuplex ? "r+b" : "rb"),
  ];
  streams.push(new WeakRef(writer), new WeakRef(reader), new WeakRef(link.writer), new WeakRef(link.reader));
  let received = 0;
  let isGarbled = false;

  async function send() {
    const options = { signal: stop.writer.signal };
    try {
      for (const [index, start] of cuts.entries()) {
        if (index === endsAt) ENDINGS[ending]?.(link, stop);
        await writer.write(DATA.subarray(start, cuts[index + 1] ?? size), options);
        if (flushes[index]) await writer.flush(options);
      }
    } finally {
      await writer.close(options);
    }
  }

  async function receive() {
    const options = { signal: stop.reader.signal };
    try {
      for (let pings = ending === "late input" ? 2 : 0; pings > 0; pings--) {
        await sleep(pings * 150);
        await reader.write(Buffer.from("ping"));
        // The writer may have closed by now, which must not cost what it had sent.
        await reader.flush().catch(() => {});
      }
      for (let piece = await reader.read1(readSize, options); piece.length > 0; ) {
        isGarbled ||= !DATA.subarray(received, received + piece.length).equals(piece);
        received += piece.length;
        piece = await reader.read1(readSize, options);
      }
    } finally {
      await reader.close().catch(() => {});
      link.dropOtherReader?.();
    }
  }

  const [writeError, readError] = await Promise.all([errorOf(send()), errorOf(receive())]);
  link.killWriter();
  link.killReader();
  const sizes = `${received} of ${size} bytes`;
  if (isGarbled) return "the data is garbled";
  if (!readError && received < size && !kind.hidesCuts) return `a clean end after ${sizes}`;
  // A reader that leaves, or a writer that dies, may do so after the last confirmation that the protocol has.
  const isProvable = ENDINGS[ending] === null || ending === "the writer aborts";
  if (isProvable && !writeError && received < size) return `every call resolved, but the reader has ${sizes}`;
  if (ending === "a clean close" && (writeError || readError)) return `a needless error: ${writeError ?? readError}`;
  return null;
}

const problems = [];
const cells = new Set();
let started = 0;

async function work() {
  while (started < count) {
    const index = started++;
    const random = randomFor(index);
    const pick = (choices) => choices[random(choices.length)];
    const mayBeSlow = random(8) === 0;
    const kind = pick(KINDS.filter(({ isSlowToMake }) => mayBeSlow || !isSlowToMake));
    const ending = pick(Object.keys(ENDINGS).filter((name) => kind.isDuplex || name !== "late input"));
    const guard = new AbortController();
    const hang = sleep(HANG_MS, "it hangs", guard).catch(() => {});
    const problem = await Promise.race([run(kind, ending, random), hang]);
    guard.abort();
    cells.add(`${kind.name}, ${ending}`);
    if (problem) problems.push(`connection ${index} (${kind.name}, ${ending}): ${problem}`);
  }
}

await Promise.all(Array.from({ length: AT_ONCE }, work));
closeServers();

const openHandles = () => process.getActiveResourcesInfo().filter((name) => /TCP|Process|FSReq|Timeout/.test(name));
const alive = () => streams.filter((stream) => stream.deref()).length;
for (let round = 0; round < 100 && (round === 0 || alive() + openHandles().length > 0); round++) {
  await sleep(20 + round);
  gc();
}
if (alive() > 0) problems.push(`${alive()} streams were never collected`);
if (openHandles().length > 0) problems.push(`these keep the process alive: ${openHandles()}`);

for (const problem of problems) console.log(problem);
console.log(`${count} connections, seed ${seed}, ${cells.size} pairs of kind and ending: ${problems.length} problems`);
if (problems.length > 0) process.exit(1);
