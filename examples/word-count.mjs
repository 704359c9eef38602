// Counts the words of one file on all cores. Piscina runs this module again in each thread.
// node examples/word-count.mjs FILE [threads]
import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { isMainThread } from "node:worker_threads";
import { lines } from "layerio";
import { Piscina } from "piscina";
import { countWords, rangesOf, report } from "./words.mjs";

/** With several ranges for each thread, one that is done early takes over work. */
const RANGES_PER_THREAD = 8;

/**
 * One task of a thread.
 * @param {{ path: string, start: number, end: number }} task
 * @returns {import("./words.mjs").Counts}
 */
export default function countRange({ path, start, end }) {
  const counts = new Map();
  for (const line of lines(path, { start, end })) countWords(line, counts);
  return counts;
}

if (isMainThread) {
  const path = process.argv[2];
  const threads = Number(process.argv[3] ?? availableParallelism());
  const { size } = statSync(path);
  const ranges = rangesOf(size, Math.ceil(size / threads / RANGES_PER_THREAD));
  const pool = new Piscina({ filename: import.meta.url, minThreads: threads, maxThreads: threads });
  report(await Promise.all(ranges.map((range) => pool.run({ path, ...range }))));
  await pool.destroy();
}
