// Streams a text file, which may be compressed, reports on it, and resumes from a saved position.
// npm start -- [file or -] [--encoding name] [--errors handler]
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { open, print, stderr, UnicodeDecodeError } from "layerio";
import { detectEncoding } from "layerio/detect";

/** @typedef {import("layerio").OpenOptions} Options */
/** @typedef {{ line: number, position: import("layerio").TextPosition }} Checkpoint */

/** @type {Record<string, string>} */
const END_NAMES = { "\n": "LF", "\r\n": "CRLF", "\r": "CR" };

const BAR_WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** @param {import("layerio").Progress} progress */
function drawBar({ bytes, total }) {
  const bar = total ? `[${"#".repeat((BAR_WIDTH * bytes) / total).padEnd(BAR_WIDTH)}] ` : "";
  stderr.write(`${CLEAR_LINE}${bar}${(bytes / 1e6).toFixed(1)} MB`);
}

/**
 * Names the encoding of what `file` could not decode. The failed read has consumed nothing, so this works on a pipe too.
 * @param {import("layerio").TextIOWrapper} file
 * @param {UnicodeDecodeError} error
 */
function withSuggestion(file, error) {
  const encoding = detectEncoding(file.detach());
  const remedy = encoding ? `It looks like ${encoding}: add --encoding ${encoding}` : "It does not look like text";
  return `UnicodeDecodeError: byte ${error.offset} is not in the encoding ${error.encoding}. ${remedy}`;
}

/**
 * Reads the whole file, and gives the last checkpoint. They are taken after 1, 2, 4, 8… lines.
 * @param {string | 0} path
 * @param {Options} options
 * @returns {Checkpoint | null}
 */
function survey(path, options) {
  let [bytes, drawnAt] = [0, -Infinity];
  /** @param {import("layerio").Progress} progress */
  function onProgress(progress) {
    bytes = progress.bytes;
    if (!stderr.isatty() || performance.now() < drawnAt + 100) return;
    drawBar(progress);
    drawnAt = performance.now();
  }
  const file = open(path, { ...options, onProgress });
  const { buffer } = file;
  try {
    const start = performance.now();
    let count = 0;
    let [checkpoint, next] = /** @type {(Checkpoint | null)[]} */ ([null, null]);
    for (const _ of file) {
      checkpoint = next;
      count++;
      if ((count & (count - 1)) === 0 && file.seekable()) next = { line: count + 1, position: file.tell() };
    }
    const ms = performance.now() - start;
    if (stderr.isatty()) stderr.write(CLEAR_LINE);
    const ends = [file.newlines ?? []].flat().map((end) => END_NAMES[end]);
    print(`file       ${path || "standard input"}`);
    print(`encoding   ${file.encoding}`);
    print(`line ends  ${ends.join(", ") || "none"}`);
    print(`lines      ${count}`);
    const rate =
      bytes >= 1e6 ? `${(bytes / ms / 1000).toFixed(0)} MB/s` : `${((count / ms) * 1000).toFixed(0)} lines/s`;
    print(`speed      ${rate} (${ms.toFixed(1)} ms)`);
    return checkpoint;
  } catch (error) {
    if (stderr.isatty()) stderr.write(CLEAR_LINE);
    throw error instanceof UnicodeDecodeError && !options.encoding ? withSuggestion(file, error) : error;
  } finally {
    buffer.close();
  }
}

/**
 * Opens the file again, as another process would, and goes on from a stored checkpoint.
 * @param {string} path
 * @param {Options} options
 * @param {string} stored
 */
function resume(path, options, stored) {
  const { line, position } = /** @type {Checkpoint} */ (JSON.parse(stored));
  const file = open(path, options);
  try {
    file.seek(position);
    print(`resumed    at position ${position}, line ${line}: ${JSON.stringify(file.readline(80))}`);
  } finally {
    file.close();
  }
}

try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { encoding: { type: "string" }, errors: { type: "string" } },
  });
  /** @type {Options} */
  const options = { ...values, compression: "auto" };
  const sample = fileURLToPath(new URL("sample.txt", import.meta.url));
  // npm runs a script in the package's directory, and tells in INIT_CWD where it was called from.
  const path = positionals[0] === "-" ? 0 : resolve(process.env.INIT_CWD ?? "", positionals[0] ?? sample);
  const checkpoint = survey(path, options);
  if (checkpoint && path) resume(path, options, JSON.stringify(checkpoint));
  else print("resumed    no: that takes a named, seekable file of two lines or more");
} catch (error) {
  stderr.writeline(String(error));
  stderr.writeline("usage: npm start -- [file or -] [--encoding name] [--errors handler]");
  process.exitCode = 1;
}
