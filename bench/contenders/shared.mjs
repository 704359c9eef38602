import { readFileSync } from "node:fs";

/**
 * What each task is called with: the workload's fields, the facts of its input, and where to write.
 * @typedef {import("../data.mjs").Input & {
 *   task: string, count?: number, text?: string, output: string, small: string, samples: string, url: string, port: number,
 *   chunk?: number, passes: number,
 * }} Job
 */
/** @typedef {Record<string, (job: Job) => unknown>} Tasks */

/** @typedef {Record<string, Tasks>} Contenders */

/**
 * Gives the line for an index: one of the job's samples, or one that is formatted there and then.
 * @param {Job} job
 * @returns {(index: number) => string}
 */
export function lineMaker({ text, samples }) {
  if (text === "formatted") return (index) => `INFO worker ${index & 1023} finished request ${index} in time\n`;
  const lines = JSON.parse(readFileSync(samples, "utf8"));
  return (index) => lines[index & 1023];
}

/**
 * The number and the total length of the lines.
 * @param {AsyncIterable<string>} lines
 */
export async function tallyAwaited(lines) {
  let [count, length] = [0, 0];
  for await (const line of lines) {
    count++;
    length += line.length;
  }
  return [count, length];
}

export const THREE_LINES = "first line\nsecond line\nthird line\n";

export const SIXTEEN_BYTES = new TextEncoder().encode("fifteen letters\n");

/** Spreads `index` over 0 to `limit`. */
export const scatter = (index, limit) => (index * 15485863) % limit;

/** A target for reads, past the place in a page that is slow on some processors: see docs/performance.md. */
export const mebibyte = () => new Uint8Array(2 ** 20 + 48).subarray(48);
