// Runs one task of one JavaScript contender, and prints each pass's time, the result and the first pass's peak memory.
import { existsSync, readFileSync, rmSync } from "node:fs";

const [contender, text] = process.argv.slice(2);
const job = JSON.parse(text);

/**
 * @param {string} name
 * @returns {Promise<import("./shared.mjs").Tasks>}
 */
async function tasksOf(name) {
  if (name === "layerio" || name === "plain loop")
    return (await import("./layerio.mjs"))[name === "layerio" ? "default" : "plainLoop"];
  const { peers, floors } = await import("./peers.mjs");
  return peers[name] ?? floors[name];
}

/**
 * On Linux, `maxRSS` begins at the size of the parent process.
 * @returns {number}
 */
function peakKilobytes() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const task = (await tasksOf(contender))[job.task];
const times = [];
let result;
let megabytes;
for (let pass = 0; pass < job.passes && result !== null; pass++) {
  rmSync(job.output, { force: true });
  const start = performance.now();
  result = await task(job);
  times.push(performance.now() - start);
  megabytes ??= peakKilobytes() / 1000;
}
console.log(JSON.stringify(result === null ? null : { times, result, megabytes }));
