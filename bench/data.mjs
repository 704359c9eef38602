// Generates the inputs, and what a right reading of each gives. They are kept between runs.
import { createReadStream, createWriteStream, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { open } from "../dist/bundled/index.js";
import { RecordIOWrapper } from "../dist/bundled/struct.js";

/** @typedef {{ path: string, bytes: number, encoding?: string, newline?: string, lines?: number, units?: number, points?: number }} Input */

export const DIRECTORY = join(tmpdir(), "layerio-bench-1");

const PLAIN = "request user cache session timeout query worker retry backend upload token handler".split(" ");
const WORDS = {
  ascii: PLAIN,
  mixed: [...PLAIN.slice(0, 6), "größe", "café", "запрос", "東京", "요청", "ok😀"],
  western: [...PLAIN.slice(0, 7), "größe", "café", "12€", "l’été", "–"],
  japanese: [...PLAIN.slice(0, 5), "東京", "要求", "セッション", "処理中", "完了しました", "表示", "ｶﾅ"],
};

const TEXTS = {
  ascii: { words: WORDS.ascii },
  mixed: { words: WORDS.mixed },
  crlf: { words: WORDS.ascii, newline: "\r\n" },
  utf16: { words: WORDS.mixed, encoding: "utf-16" },
  cp1252: { words: WORDS.western, encoding: "cp1252" },
  cp932: { words: WORDS.japanese, encoding: "cp932" },
};

/**
 * @param {string} path
 * @param {number} byteCount
 * @param {{ words: string[] } & import("layerio").OpenOptions} text
 */
function writeLog(path, byteCount, { words, ...options }) {
  let seed = 1;
  const random = (limit) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  const facts = { lines: 0, units: 0, points: 0 };
  const log = open(path, "w", options);
  while (facts.lines % 1000 > 0 || log.tell() < byteCount) {
    const message = Array.from({ length: 3 + random(8) }, () => words[random(words.length)]).join(" ");
    const line = `${new Date(1.7e12 + facts.lines * 37).toISOString()} ${["INFO", "WARN"][random(2)]} ${message} id=${random(1e6)}`;
    facts.points += log.writeline(line) - 1;
    facts.units += line.length;
    facts.lines++;
  }
  facts.bytes = log.tell();
  log.close();
  return facts;
}

const MAKERS = {
  ...Object.fromEntries(
    Object.entries(TEXTS).map(([name, text]) => [name, (path, size) => writeLog(path, size, text)]),
  ),
  async gzip(path, size) {
    const plain = await input("ascii", size);
    await pipeline(createReadStream(plain.path), createGzip(), createWriteStream(path));
    return plain;
  },
  records(path, size) {
    const records = new RecordIOWrapper(open(path, "wb"), "<IHhd");
    for (let index = 0; index < size / 16; index++)
      records.write(index % 1e6, index % 65536, -(index % 999), index / 4);
    records.close();
    return { bytes: size };
  },
  oneLine(path, size) {
    writeFileSync(path, Buffer.alloc(size + 1, "x").fill("\n", size));
    return { lines: 1, units: size, points: size, bytes: size + 1 };
  },
};

/**
 * The input of this kind with about `size` bytes: its path, and its counts. Lengths leave out line ends.
 * @param {string} kind
 * @param {number} size
 * @returns {Promise<Input>}
 */
export async function input(kind, size) {
  const path = join(DIRECTORY, `${kind}-${size}`);
  mkdirSync(DIRECTORY, { recursive: true });
  if (!existsSync(`${path}.json`)) writeFileSync(`${path}.json`, JSON.stringify(await MAKERS[kind](path, size)));
  return {
    ...JSON.parse(readFileSync(`${path}.json`, "utf8")),
    path,
    encoding: TEXTS[kind]?.encoding,
    newline: TEXTS[kind]?.newline,
  };
}
