// Streams a text file, reports on it, and resumes from a saved position.
// npm start -- [file] [--encoding name] [--errors handler]
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { open, print, stderr } from "layerio";

/** @typedef {{ encoding?: string, errors?: string }} Options */
/** @typedef {{ line: number, position: import("layerio").TextPosition }} Checkpoint */

/** @type {Record<string, string>} */
const END_NAMES = { "\n": "LF", "\r\n": "CRLF", "\r": "CR" };

/**
 * Reads the whole file, and gives the last checkpoint. They are taken after 1, 2, 4, 8… lines.
 * @param {string} path
 * @param {Options} options
 * @returns {Checkpoint | null}
 */
function survey(path, options) {
  const file = open(path, options);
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
    const bytes = file.seekable() ? file.buffer.tell() : 0;
    const ends = [file.newlines ?? []].flat().map((end) => END_NAMES[end]);
    print(`file       ${path}`);
    print(`encoding   ${file.encoding}`);
    print(`line ends  ${ends.join(", ") || "none"}`);
    print(`lines      ${count}`);
    const rate =
      bytes >= 1e6 ? `${(bytes / ms / 1000).toFixed(0)} MB/s` : `${((count / ms) * 1000).toFixed(0)} lines/s`;
    print(`speed      ${rate} (${ms.toFixed(1)} ms)`);
    return checkpoint;
  } finally {
    file.close();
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
  const options = { ...values };
  const sample = fileURLToPath(new URL("sample.txt", import.meta.url));
  // npm runs a script in the package's directory, and tells in INIT_CWD where it was called from.
  const path = resolve(process.env.INIT_CWD ?? "", positionals[0] ?? sample);
  const checkpoint = survey(path, options);
  if (checkpoint) resume(path, options, JSON.stringify(checkpoint));
  else print("resumed    no: that takes a seekable file of two lines or more");
} catch (error) {
  stderr.writeline(String(error));
  stderr.writeline("usage: npm start -- [file] [--encoding name] [--errors handler]");
  process.exitCode = 1;
}
