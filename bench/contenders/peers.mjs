// Each peer at the best of the settings that were tried: see docs/performance.md.
import { once } from "node:events";
import fs from "node:fs";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import iconv from "iconv-lite";
import LineByLine from "n-readlines";
import struct from "python-struct";
import SonicBoom from "sonic-boom";
import split2 from "split2";
import { byHand } from "./by-hand.mjs";
import { lineMaker, mebibyte, SIXTEEN_BYTES, scatter, tallyAwaited } from "./shared.mjs";

/** @typedef {import("./shared.mjs").Job} Job */
/** @typedef {import("./shared.mjs").Contenders} Contenders */

const source = ({ path, chunk }) => fs.createReadStream(path, { highWaterMark: chunk });
const readline = (input) => createInterface({ input, crlfDelay: Infinity });

/**
 * @param {NodeJS.EventEmitter} emitter
 * @param {string} event
 * @param {string} last
 */
async function tally(emitter, event, last) {
  let [count, length] = [0, 0];
  emitter.on(event, (line) => {
    count++;
    length += line.length;
  });
  await once(emitter, last);
  return [count, length];
}

const byReadline = (job) => tally(readline(source(job)), "line", "close");
const byGunzip = (job) => tally(readline(source(job).pipe(createGunzip({ chunkSize: job.chunk }))), "line", "close");
const byAwaiting = (job) => tallyAwaited(readline(source(job)));
const bySplit2 = (job) => tally(source(job).pipe(split2()), "data", "end");

/**
 * @param {Job} job
 * @param {(line: Buffer) => string | Buffer} convert
 */
function byLineByLine({ path, chunk }, convert) {
  const reader = new LineByLine(path, { readChunk: chunk / 4 });
  let [count, length] = [0, 0];
  for (let line = reader.next(); line; line = reader.next()) {
    count++;
    length += convert(line).length;
  }
  return [count, length];
}

/**
 * @param {Job} job
 * @param {"buffer" | "utf8"} contentMode
 * @param {(index: number) => string | Uint8Array} itemAt
 */
async function boom({ output, count, chunk }, contentMode, itemAt) {
  const stream = new SonicBoom({
    dest: output,
    sync: true,
    append: false,
    contentMode,
    minLength: chunk,
    maxWrite: 2 * chunk,
  });
  for (let index = 0; index < count; index++) stream.write(itemAt(index));
  await once(stream.end() ?? stream, "close");
}

/**
 * Each runs with each of {@link CHUNKS}, and its best time counts. A task gives `null` for a job that it cannot do.
 * @type {Contenders}
 */
export const peers = {
  ...byHand,
  "node:readline": {
    lines: byReadline,
    batches: byReadline,
    gzipLines: byGunzip,
    asyncGzipLines: (job) => tallyAwaited(readline(source(job).pipe(createGunzip({ chunkSize: job.chunk })))),
    awaitedLines: byAwaiting,
    backlog: byAwaiting,
    async roundTrips({ port, count }) {
      const socket = connect({ port, host: "127.0.0.1", noDelay: true });
      const lines = readline(socket)[Symbol.asyncIterator]();
      let length = 0;
      for (let index = 0; index < count; index++) {
        socket.write("a short request\n");
        length += (await lines.next()).value.length;
      }
      socket.destroy();
      return length;
    },
  },
  createWriteStream: {
    async awaitedWrites(job) {
      const [stream, lineAt] = [fs.createWriteStream(job.output, { highWaterMark: job.chunk }), lineMaker(job)];
      for (let index = 0; index < job.count; index++) if (!stream.write(lineAt(index))) await once(stream, "drain");
      await once(stream.end(), "close");
    },
  },
  createGzip: {
    compress: (job) => pipeline(source(job), createGzip({ chunkSize: job.chunk }), fs.createWriteStream(job.output)),
  },
  split2: { lines: bySplit2, batches: bySplit2 },
  "n-readlines": {
    lines: (job) => byLineByLine(job, (line) => line.toString()),
    binaryLines: (job) => byLineByLine(job, (line) => line),
  },
  "iconv-lite + split2": {
    encodedLines: (job) => tally(source(job).pipe(iconv.decodeStream(job.encoding)).pipe(split2()), "data", "end"),
  },
  "sonic-boom": {
    writeLines(job) {
      const lineAt = lineMaker(job);
      const encoding = job.encoding === "utf-16" ? "utf16le" : "utf8";
      const marked = (index) => (index === 0 && job.encoding ? `\ufeff${lineAt(0)}` : lineAt(index));
      return /^cp/.test(job.encoding) ? null : boom(job, "buffer", (index) => Buffer.from(marked(index), encoding));
    },
    smallWrites: (job) => boom(job, "buffer", () => SIXTEEN_BYTES),
  },
  "sonic-boom (text)": {
    writeLines: (job) => (job.encoding ? null : boom({ ...job, chunk: job.chunk / 16 }, "utf8", lineMaker(job))),
  },
  "python-struct": {
    records({ path, chunk }) {
      const [fd, buffer] = [fs.openSync(path), Buffer.alloc(chunk)];
      let sum = 0;
      for (let count = fs.readSync(fd, buffer); count > 0; count = fs.readSync(fd, buffer)) {
        for (let offset = 0; offset < count; offset += 16) {
          const record = struct.unpackFrom("<IHhd", buffer, false, offset);
          sum ^= record[0] + record[2];
        }
      }
      return sum;
    },
  },
};

export const CHUNKS = [2 ** 15, 2 ** 16, 2 ** 18];

/** @param {Job} job */
function readSmallFiles({ small, count, text }) {
  let total = 0;
  for (let index = 0; index < count; index++) total += fs.readFileSync(small, text).length;
  return total;
}

/**
 * What the system allows, with no library in between.
 * @type {Contenders}
 */
export const floors = {
  readFileSync: { smallFile: readSmallFiles, wholeFile: readSmallFiles },
  "bare loop": {
    readinto({ path }) {
      const target = mebibyte();
      let total = 0;
      for (let round = 0; round < 10; round++) {
        const fd = fs.openSync(path);
        for (let count = 1; count > 0; total += count) count = fs.readSync(fd, target);
        fs.closeSync(fd);
      }
      return total;
    },
    copy({ path, output }) {
      const [source, target, buffer] = [fs.openSync(path), fs.openSync(output, "w"), mebibyte()];
      for (let count = fs.readSync(source, buffer); count > 0; count = fs.readSync(source, buffer))
        fs.writeSync(target, buffer, 0, count);
      fs.closeSync(target);
    },
    seeks({ path, count, bytes }) {
      const [fd, target] = [fs.openSync(path), new Uint8Array(100)];
      let sum = 0;
      for (let index = 0; index < count; index++) {
        fs.readSync(fd, target, 0, 100, scatter(index, bytes - 100));
        sum += target[99];
      }
      return sum;
    },
  },
};
