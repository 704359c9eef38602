// Ships each line of a log exactly once, however the log is rotated and whenever this program is killed.
// node examples/log-shipper.mjs app.log shipped.ndjson
import { follow, open } from "layerio/async";

const [logPath, outputPath] = process.argv.slice(2);
const stop = new AbortController();
for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => stop.abort());

// Each record holds a batch and the checkpoint after it, so neither can be stored without the other. With a database,
// they would share a transaction.
const output = await open(outputPath, "a+b");
try {
  const from = await recover();
  const log = follow(logPath, { from, wait: true, errors: "replace", signal: stop.signal });
  if (from === undefined) await store([], log.checkpoint);
  for await (const lines of log.batches()) await store(lines, log.checkpoint);
} finally {
  await output.close();
}

/**
 * @param {string[]} lines
 * @param {string} checkpoint
 */
async function store(lines, checkpoint) {
  await output.write(Buffer.from(`${JSON.stringify({ lines, checkpoint })}\n`));
  await output.flush();
}

/**
 * Drops a record that was cut off, and gives the checkpoint of the last whole one.
 * @returns {Promise<string | undefined>}
 */
async function recover() {
  let size = await output.seek(0, 2);
  let checkpoint;
  for await (const record of output.lines({ reverse: true, keepEnds: true })) {
    if (record.at(-1) === 0x0a) {
      checkpoint = JSON.parse(new TextDecoder().decode(record)).checkpoint;
      break;
    }
    size -= record.length;
  }
  await output.truncate(size);
  return checkpoint;
}
