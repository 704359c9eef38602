// Each row names a task, which every contender implements in its own way, and the ratios that are aimed at.
const MB = 1e6;
const lines = (name, kind, goals, task = "lines") => ({ name, task, kind, size: 100 * MB, goals });

/**
 * @typedef {object} Workload
 * @property {string} name
 * @property {string} task
 * @property {Record<string, number>} goals For each rival, how many times as fast layerio should be. "peer" is the
 *   fastest JavaScript library.
 * @property {string} [kind] The kind of input file, which has about `size` bytes.
 * @property {number} [size]
 * @property {number} [count] How often the task repeats its step.
 * @property {string} [text] Picks a variant of the task.
 * @property {string[]} [only] The contenders, if not all.
 * @property {number} [largeScale] The factor for `--large`, if not 10.
 * @property {boolean} [headline] Whether it is in the chart.
 */

/** @type {Workload[]} */
export const WORKLOADS = [
  { ...lines("ASCII lines", "ascii", { peer: 4, CPython: 2 }), headline: true },
  { ...lines("mixed UTF-8 lines", "mixed", { peer: 3, CPython: 2 }), headline: true },
  lines("CRLF lines", "crlf", { CPython: 1.5 }),
  lines("binary lines", "ascii", { CPython: 1.5 }, "binaryLines"),
  lines("UTF-16 lines", "utf16", { CPython: 1.5 }, "encodedLines"),
  { ...lines("cp1252 lines", "cp1252", { peer: 5, CPython: 1 }, "encodedLines"), headline: true },
  lines("cp932 lines", "cp932", { peer: 2, CPython: 1 }, "encodedLines"),
  { ...lines("gzip lines", "gzip", { peer: 2 }, "gzipLines"), headline: true },
  lines("for await lines", "ascii", { "node:readline": 1.8 }, "awaitedLines"),
  lines("async batches", "ascii", { peer: 3 }, "batches"),
  lines("tell() after each ASCII line", "ascii", { "plain loop": 1 / 2 }, "tell"),
  lines("tell() after each mixed line", "mixed", { "plain loop": 1 / 3 }, "tell"),
  {
    name: "write short text lines",
    task: "writeLines",
    count: 2e6,
    goals: { peer: 1.5, CPython: 1.5 },
    headline: true,
  },
  {
    name: "format and write short lines",
    task: "writeLines",
    count: 2e6,
    text: "formatted",
    goals: { peer: 1.5, CPython: 1.5 },
  },
  lines("1 MiB readinto", "ascii", { "bare loop": 0.9 }, "readinto"),
  lines("copy", "ascii", { "bare loop": 0.9 }, "copy"),
  lines("16-byte read", "records", { CPython: 1 }, "smallReads"),
  { name: "16-byte write", task: "smallWrites", count: 5e6, goals: { CPython: 1 } },
  { ...lines("seek, then read 100 bytes", "ascii", { CPython: 1 }, "seeks"), count: 2e5 },
  { ...lines("<IHhd records", "records", { peer: 8, CPython: 5 }, "records"), headline: true },
  { name: "BytesIO: write, then lines", task: "bytesIO", count: 1e6, goals: { CPython: 1 } },
  { name: "StringIO: write, then lines", task: "stringIO", count: 1e6, text: "a short line\n", goals: { CPython: 1 } },
  { name: "StringIO with emoji", task: "stringIO", count: 1e6, text: "a short 😀 line\n", goals: { CPython: 1 } },
  { name: "StringIO overwrites", task: "overwrites", count: 2e5, goals: {} },
  {
    name: "open, read, close 1 KB of text",
    task: "smallFile",
    count: 5e4,
    text: "utf8",
    goals: { readFileSync: 1 / 2 },
  },
  { name: "open, read, close 1 KB of bytes", task: "smallFile", count: 5e4, goals: { readFileSync: 1 / 2 } },
  { name: "read(1) through mixed text", task: "characters", kind: "mixed", size: 5 * MB, goals: {} },
  { name: "one long line", task: "lines", kind: "oneLine", size: 20 * MB, goals: {}, only: ["layerio", "CPython"] },
  { ...lines("last 10 lines, 1,000 times", "ascii", {}, "lastLines"), size: MB, largeScale: 1000 },
];
