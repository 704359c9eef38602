import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

let madeDirectory;
let fileCount = 0;
const directory = () => (madeDirectory ??= mkdtempSync(join(tmpdir(), "layerio-")));

/** Removes all that `file` and `newDirectory` made. setup.js calls it after each test file. */
export function removeFiles() {
  if (madeDirectory) rmSync(madeDirectory, { recursive: true, force: true });
  madeDirectory = undefined;
}

/** A string stands for its UTF-8. */
export const bytes = (content) => new Uint8Array(Buffer.from(content));
export const hex = (digits) => new Uint8Array(Buffer.from(digits.replaceAll(" ", ""), "hex"));
export const latin1 = (text) => new Uint8Array(Buffer.from(text, "latin1"));
export function chunksOf(data, size) {
  const chunks = [];
  for (let start = 0; start < data.length; start += size) chunks.push(data.subarray(start, start + size));
  return chunks;
}
export const textOf = (data) => (typeof data === "string" ? data : Buffer.from(data).toString());

/** A new path, and a file there if `content` is given. */
export function file(content) {
  const path = join(directory(), `file${++fileCount}`);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

export const newDirectory = () => mkdtempSync(join(directory(), "folder"));
export const contentOf = (path) => readFileSync(path, "utf8");
export const bytesOf = (path) => new Uint8Array(readFileSync(path));

/** What `call` throws or rejects with. */
export async function failure(call) {
  try {
    await call();
  } catch (error) {
    return error;
  }
  throw new Error(`expected a failure from ${call}`);
}

export async function collect(iterable, items = []) {
  for await (const item of await iterable) items.push(item);
  return items;
}

/** Calls `body` with the stream, and then closes it. */
export async function using(opening, body) {
  const stream = await opening;
  try {
    return await body(stream);
  } finally {
    await stream.close();
  }
}

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The options of a property test. `LAYERIO_LONG_TESTS=1` runs fifty times as many cases. */
export const runs = (count) => ({
  seed: Number(process.env.LAYERIO_SEED ?? 1),
  numRuns: process.env.LAYERIO_LONG_TESTS ? count * 50 : count,
});
