// The rotation cases of `follow`, as a plain script for Node on Windows. It exits with 1 if one fails.

import { Log } from "./follow-log.mjs";
import { cases } from "./follow-rotations.mjs";

const HANG_MS = 150_000;

const unfinished = new Set(Object.keys(cases));
setTimeout(() => {
  console.log(`never finished: ${[...unfinished].join("; ")}`);
  process.exit(1);
}, HANG_MS).unref();

let failures = 0;
const waiting = Object.entries(cases).values();
async function runWaitingCases() {
  for (const [name, body] of waiting) {
    await Log.check(body).catch((error) => {
      failures++;
      console.log(`failed: ${name}`, error);
    });
    unfinished.delete(name);
  }
}
await Promise.all(Array.from({ length: 8 }, runWaitingCases));

console.log(failures > 0 ? `${failures} failed` : `ok ${Object.keys(cases).length} cases of following a rotated log`);
process.exitCode = failures > 0 ? 1 : 0;
