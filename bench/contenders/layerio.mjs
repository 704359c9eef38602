import { connect } from "node:net";
import * as async from "../../dist/bundled/async.js";
import * as io from "../../dist/bundled/index.js";
import { RecordIOWrapper } from "../../dist/bundled/struct.js";
import { lineMaker, mebibyte, SIXTEEN_BYTES, scatter, THREE_LINES, tallyAwaited } from "./shared.mjs";

const { BytesIO, copy, open, readText, StringIO } = io;

/** @param {import("layerio").IOBase<string | Uint8Array, unknown>} stream */
function tally(stream) {
  let [count, length] = [0, 0];
  for (const line of stream) {
    count++;
    length += line.length;
  }
  stream.close();
  return [count, length - count];
}

const lines = ({ path, encoding }) => tally(open(path, { encoding }));
const damagedLines = ({ path, text }) => tally(open(path, { encoding: "ascii", errors: text }));

/** @param {import("layerio/async").AsyncTextIOWrapper} stream */
async function tallyBatches(stream) {
  let [count, length] = [0, 0];
  for await (const batch of stream.batches()) {
    count += batch.length;
    for (let index = 0; index < batch.length; index++) length += batch[index].length;
  }
  await stream.close();
  return [count, length];
}

/**
 * @param {BytesIO | StringIO} stream
 * @param {string | Uint8Array} item
 * @param {number} count
 */
function roundTrip(stream, item, count) {
  for (let index = 0; index < count; index++) stream.write(item);
  stream.seek(0);
  return tally(stream)[0];
}

/** @type {import("./shared.mjs").Tasks} The baseline of the tasks that add a call to the loop. */
export const plainLoop = { tell: ({ bytes, ...job }) => [lines(job)[0], bytes] };

/** @type {import("./shared.mjs").Tasks} */
export default {
  lines,
  encodedLines: lines,
  binaryLines: ({ path }) => tally(open(path, "rb")),
  replacedLines: damagedLines,
  repairedLines: damagedLines,
  gzipLines: ({ path }) => tally(open(path, { compression: "gzip" })),
  asyncGzipLines: ({ path }) => tallyAwaited(async.lines(path, { compression: "gzip" })),
  awaitedLines: ({ path }) => tallyAwaited(async.lines(path)),
  batches: async ({ path }) => tallyBatches(await async.open(path)),
  fetchBatches: async ({ url }) => tallyBatches(async.wrap(await fetch(url))),
  async backlog({ path, lines: last }) {
    let [count, length] = [0, 0];
    for await (const line of async.follow(path)) {
      length += line.length;
      if (++count === last) break;
    }
    return [count, length];
  },
  async smallResponses({ count }) {
    let total = 0;
    for (let index = 0; index < count; index++) for await (const _ of async.lines(new Response(THREE_LINES))) total++;
    return total;
  },
  async roundTrips({ port, count }) {
    const stream = async.wrap(connect({ port, host: "127.0.0.1", noDelay: true }), "r+");
    let length = 0;
    for (let index = 0; index < count; index++) {
      await stream.write("a short request\n");
      await stream.flush();
      length += (await stream.readline()).length - 1;
    }
    await stream.close();
    return length;
  },
  async awaitedWrites(job) {
    const [stream, lineAt] = [await async.open(job.output, "w"), lineMaker(job)];
    for (let index = 0; index < job.count; index++) await stream.write(lineAt(index));
    await stream.close();
  },
  async compress({ path, output }) {
    const [source, target] = [await async.open(path, "rb"), await async.open(output, "wb", { compression: "gzip" })];
    await async.copy(source, target);
    await Promise.all([source.close(), target.close()]);
  },
  tell({ path }) {
    let [count, position] = [0, 0];
    const stream = open(path);
    for (const _ of stream) {
      count++;
      position = stream.tell();
    }
    stream.close();
    return [count, position];
  },
  writeLines(job) {
    const { output, count, encoding } = job;
    const [stream, lineAt] = [open(output, "w", { encoding }), lineMaker(job)];
    for (let index = 0; index < count; index++) stream.write(lineAt(index));
    stream.close();
  },
  readinto({ path }) {
    const target = mebibyte();
    let total = 0;
    for (let round = 0; round < 10; round++) {
      const stream = open(path, "rb");
      for (let count = 1; count > 0; total += count) count = stream.readinto(target);
      stream.close();
    }
    return total;
  },
  copy({ path, output }) {
    const [source, target] = [open(path, "rb"), open(output, "wb")];
    copy(source, target);
    target.close();
  },
  smallReads({ path }) {
    const stream = open(path, "rb");
    let sum = 0;
    for (let piece = stream.read(16); piece.length > 0; piece = stream.read(16)) sum += piece[0];
    return sum;
  },
  smallWrites({ output, count }) {
    const stream = open(output, "wb");
    for (let index = 0; index < count; index++) stream.write(SIXTEEN_BYTES);
    stream.close();
  },
  seeks({ path, count, bytes }) {
    const stream = open(path, "rb");
    let sum = 0;
    for (let index = 0; index < count; index++) {
      stream.seek(scatter(index, bytes - 100));
      sum += stream.read(100)[99];
    }
    return sum;
  },
  records({ path }) {
    let sum = 0;
    for (const record of new RecordIOWrapper(open(path, "rb"), "<IHhd")) sum ^= record[0] + record[2];
    return sum;
  },
  bytesIO: ({ count }) => roundTrip(new BytesIO(), SIXTEEN_BYTES, count),
  stringIO: ({ count, text }) => roundTrip(new StringIO(), text, count),
  overwrites({ count }) {
    const stream = new StringIO("some 😀 text".repeat(count));
    for (let index = 0; index < count; index++) {
      stream.seek(scatter(index, count * 10));
      stream.write("new");
    }
    return stream.getvalue().split("new").length;
  },
  smallFile({ small, count, text }) {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const stream = open(small, text ? "r" : "rb");
      total += stream.read().length;
      stream.close();
    }
    return total;
  },
  wholeFile({ small, count }) {
    let total = 0;
    for (let index = 0; index < count; index++) total += readText(small).length;
    return total;
  },
  characters({ path }) {
    const stream = open(path);
    let count = 0;
    while (stream.read(1) !== "") count++;
    return count;
  },
  lastLines({ path }) {
    let count = 0;
    for (let round = 1; round <= 1000; round++) {
      const stream = open(path);
      for (const _ of stream.lines({ reverse: true })) if (++count === round * 10) break;
      stream.close();
    }
    return count;
  },
};
