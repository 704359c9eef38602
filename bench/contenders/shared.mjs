/**
 * What each task is called with: the workload's fields, the facts of its input, and where to write.
 * @typedef {import("../data.mjs").Input & {
 *   task: string, count?: number, text?: string, output: string, small: string, chunk?: number, passes: number,
 * }} Job
 */
/** @typedef {Record<string, (job: Job) => unknown>} Tasks */

// cpython.py has the same.
const LINES = Array.from(
  { length: 1024 },
  (_, index) => `INFO worker ${index} finished request ${index * 7919} in time\n`,
);

/** Gives the line for an index: one that is ready, or one that is formatted there and then. */
export const lineMaker = ({ text }) =>
  text === "formatted"
    ? (index) => `INFO worker ${index & 1023} finished request ${index} in time\n`
    : (index) => LINES[index & 1023];

export const SIXTEEN_BYTES = new TextEncoder().encode("fifteen letters\n");

/** Spreads `index` over 0 to `limit`. */
export const scatter = (index, limit) => (index * 15485863) % limit;

/** A target for reads, past the place in a page that is slow on some processors: see docs/performance.md. */
export const mebibyte = () => new Uint8Array(2 ** 20 + 48).subarray(48);
