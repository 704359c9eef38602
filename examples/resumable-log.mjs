// Counts the lines of a log by level. Each run goes on where the last one stopped, however that one ended.
// node examples/resumable-log.mjs app.log state.json
import { atomicWrite, FileNotFoundError, lines, open, print } from "layerio";

/** @typedef {{ position: import("layerio").TextPosition, counts: Record<string, number> }} State */

const LINES_PER_CHECKPOINT = 100_000;
const [logPath, statePath] = process.argv.slice(2);

/** @returns {State} */
function load() {
  try {
    return JSON.parse([...lines(statePath)].join(""));
  } catch (error) {
    if (error instanceof FileNotFoundError) return { position: 0, counts: {} };
    throw error;
  }
}

const state = load();

// The counts and the position are replaced together, so a crash cannot make a line count twice.
const save = () => atomicWrite(statePath, (file) => file.writeline(JSON.stringify(state)));

const log = open(logPath, { newline: "\n" });
try {
  log.seek(state.position);
  let count = 0;
  for (const line of log) {
    // The writer is not done with this line, so it is left for the next run.
    if (!line.endsWith("\n")) break;
    const level = /\b(DEBUG|INFO|WARN|ERROR)\b/.exec(line)?.[1] ?? "other";
    state.counts[level] = (state.counts[level] ?? 0) + 1;
    state.position = log.tell();
    if (++count % LINES_PER_CHECKPOINT === 0) save();
  }
  save();
  print(`${count} new lines; in all`, state.counts);
} finally {
  log.close();
}
