// Each row names a task, which every contender implements in its own way.
const MB = 1e6;
const reading = (name, kind, task = "lines") => ({ name, task, kind, size: 100 * MB });
const writing = (name, kind) => ({ name, task: "writeLines", kind, size: MB, count: 2e6 });
const damaged = (errors) => ({
  ...reading(`damaged text, ${errors}`, "cp1252", errors === "replace" ? "replacedLines" : "repairedLines"),
  size: 20 * MB,
  text: errors,
});

/**
 * @typedef {object} Workload
 * @property {string} name
 * @property {string} task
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
  { ...reading("ASCII lines", "ascii"), headline: true },
  { ...reading("mixed UTF-8 lines", "mixed"), headline: true },
  reading("CRLF lines", "crlf"),
  reading("UTF-16 lines", "utf16", "encodedLines"),
  { ...reading("cp1252 lines", "cp1252", "encodedLines"), headline: true },
  reading("cp932 lines", "cp932", "encodedLines"),
  ...["replace", "ignore", "surrogateescape", "backslashreplace"].map(damaged),
  reading("binary lines", "ascii", "binaryLines"),
  { ...reading("gzip lines", "gzip", "gzipLines"), headline: true },
  reading("tell() after each ASCII line", "ascii", "tell"),
  reading("tell() after each mixed line", "mixed", "tell"),

  { ...writing("write ASCII", "ascii"), headline: true },
  writing("write mixed UTF-8", "mixed"),
  writing("write UTF-16", "utf16"),
  writing("write cp1252", "cp1252"),
  writing("write cp932", "cp932"),
  { ...writing("format and write", "ascii"), text: "formatted" },

  reading("for await lines", "ascii", "awaitedLines"),
  reading("async batches", "ascii", "batches"),
  { ...writing("awaited writes", "ascii"), task: "awaitedWrites" },
  reading("async gzip lines", "gzip", "asyncGzipLines"),
  { ...reading("async gzip of a large file", "ascii", "compress"), size: 20 * MB },
  reading("batches of a fetch body", "ascii", "fetchBatches"),
  { name: "a three-line Response", task: "smallResponses", count: 1e4 },
  { name: "one-line round trips on a socket", task: "roundTrips", count: 1e4 },
  reading("follow through a backlog", "ascii", "backlog"),

  reading("1 MiB readinto", "ascii", "readinto"),
  reading("copy", "ascii", "copy"),
  reading("16-byte read", "records", "smallReads"),
  { name: "16-byte write", task: "smallWrites", count: 5e6 },
  { ...reading("seek, then read 100 bytes", "ascii", "seeks"), count: 2e5 },
  { ...reading("<IHhd records", "records", "records"), headline: true },

  { name: "BytesIO: write, then lines", task: "bytesIO", count: 1e6 },
  { name: "StringIO: write, then lines", task: "stringIO", count: 1e6, text: "a short line\n" },
  { name: "StringIO with emoji", task: "stringIO", count: 1e6, text: "a short 😀 line\n" },
  { name: "StringIO overwrites", task: "overwrites", count: 2e5 },
  { name: "readText of 1 KB", task: "wholeFile", count: 5e4, text: "utf8" },
  { name: "open, read, close 1 KB of text", task: "smallFile", count: 5e4, text: "utf8" },
  { name: "open, read, close 1 KB of bytes", task: "smallFile", count: 5e4 },
  { name: "read(1) through mixed text", task: "characters", kind: "mixed", size: 5 * MB },
  { name: "one long line", task: "lines", kind: "oneLine", size: 20 * MB, only: ["layerio", "CPython"] },
  { ...reading("last 10 lines, 1,000 times", "ascii", "lastLines"), size: MB, largeScale: 1000 },
];
