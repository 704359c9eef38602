// The loops that a careful programmer writes. Unlike layerio, they replace bad input in silence, know one line end,
// and keep no position.
import fs from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { TextDecoder as ExodusDecoder } from "@exodus/bytes/encoding.js";
import { createMultibyteEncoder } from "@exodus/bytes/multi-byte.js";
import { createSinglebyteEncoder } from "@exodus/bytes/single-byte.js";
import iconv from "iconv-lite";
import { lineMaker, THREE_LINES } from "./shared.mjs";

/** @typedef {import("./shared.mjs").Job} Job */
/** @typedef {(bytes: Uint8Array) => string} Decode */

const WEB_LABELS = { "utf-16": "utf-16le", cp1252: "windows-1252", cp932: "shift_jis" };

/** Counts the lines of text that comes in pieces. */
class Splitter {
  count = 0;
  length = 0;
  #rest = "";

  /** @param {string} lineEnd */
  constructor(lineEnd = "\n") {
    this.lineEnd = lineEnd;
  }

  /** @param {string} text */
  add(text) {
    const lines = (this.#rest + text).split(this.lineEnd);
    this.#rest = lines.pop();
    this.count += lines.length;
    for (let index = 0; index < lines.length; index++) this.length += lines[index].length;
  }
}

/**
 * @param {Job} job
 * @param {Decode} decode
 */
function readLines({ path, chunk, newline }, decode) {
  const [fd, buffer, splitter] = [fs.openSync(path, "r"), Buffer.allocUnsafe(chunk), new Splitter(newline)];
  for (let count = fs.readSync(fd, buffer); count > 0; count = fs.readSync(fd, buffer)) {
    splitter.add(decode(buffer.subarray(0, count)));
  }
  fs.closeSync(fd);
  return [splitter.count, splitter.length];
}

/**
 * @param {AsyncIterable<Uint8Array>} chunks
 * @param {Decode} decode
 */
async function awaitChunks(chunks, decode) {
  const splitter = new Splitter();
  for await (const chunk of chunks) splitter.add(decode(chunk));
  return [splitter.count, splitter.length];
}

/**
 * @param {Job} job
 * @param {(text: string) => Uint8Array | string} encode
 */
function writeLines(job, encode) {
  const [fd, lineAt, { chunk, count }] = [fs.openSync(job.output, "w"), lineMaker(job), job];
  let joined = job.encoding === "utf-16" ? "\ufeff" : "";
  for (let index = 0; index < count; index++) {
    joined += lineAt(index);
    if (joined.length < chunk) continue;
    fs.writeSync(fd, encode(joined));
    joined = "";
  }
  fs.writeSync(fd, encode(joined));
  fs.closeSync(fd);
}

/** @type {(decoder: { write(bytes: Uint8Array): string }) => Decode} */
const byWrite = (decoder) => (bytes) => decoder.write(bytes);

/** @type {(Decoder: typeof TextDecoder, encoding?: string) => Decode} */
function byDecode(Decoder, encoding) {
  const decoder = new Decoder(WEB_LABELS[encoding]);
  return (bytes) => decoder.decode(bytes, { stream: true });
}

/** @param {() => Decode} newDecode */
const utf8Tasks = (newDecode) => ({
  lines: (job) => readLines(job, newDecode()),
  batches: ({ path, chunk }) => awaitChunks(fs.createReadStream(path, { highWaterMark: chunk }), newDecode()),
  fetchBatches: async ({ url }) => awaitChunks((await fetch(url)).body, newDecode()),
});

/** @type {import("./shared.mjs").Contenders} */
export const byHand = {
  "StringDecoder loop": utf8Tasks(() => byWrite(new StringDecoder())),
  "TextDecoder loop": {
    ...utf8Tasks(() => byDecode(TextDecoder)),
    encodedLines: (job) => readLines(job, byDecode(TextDecoder, job.encoding)),
  },
  "iconv-lite loop": {
    encodedLines: (job) => readLines(job, byWrite(iconv.getDecoder(job.encoding))),
    replacedLines: (job) => readLines(job, byWrite(iconv.getDecoder("ascii"))),
    writeLines: (job) =>
      /^cp/.test(job.encoding) ? writeLines(job, (text) => iconv.encode(text, job.encoding)) : null,
  },
  "@exodus/bytes loop": {
    lines: (job) => readLines(job, byDecode(ExodusDecoder)),
    encodedLines: (job) => readLines(job, byDecode(ExodusDecoder, job.encoding)),
    writeLines(job) {
      const create = { cp1252: createSinglebyteEncoder, cp932: createMultibyteEncoder }[job.encoding];
      return create ? writeLines(job, create(WEB_LABELS[job.encoding])) : null;
    },
  },
  "joining loop": {
    writeLines(job) {
      if (job.encoding === undefined) return writeLines(job, (text) => text);
      return job.encoding === "utf-16" ? writeLines(job, (text) => Buffer.from(text, "utf16le")) : null;
    },
  },
  "text() and split": {
    async smallResponses({ count }) {
      let total = 0;
      for (let index = 0; index < count; index++)
        total += (await new Response(THREE_LINES).text()).split("\n").length - 1;
      return total;
    },
  },
};
