// Runs one task of one JavaScript contender, and prints the time, the result and the peak memory.
import { rmSync } from "node:fs";

const [contender, text] = process.argv.slice(2);
const job = JSON.parse(text);

async function tasksOf(name) {
  if (name === "layerio" || name === "plain loop")
    return (await import("./layerio.mjs"))[name === "layerio" ? "default" : "plainLoop"];
  const { libraries, floors } = await import("./peers.mjs");
  return libraries[name] ?? floors[name];
}

const task = (await tasksOf(contender))[job.task];
let [ms, result] = [Infinity, undefined];
for (let pass = 0; pass < job.passes; pass++) {
  rmSync(job.output, { force: true });
  const start = performance.now();
  result = await task(job);
  ms = Math.min(ms, performance.now() - start);
}
console.log(JSON.stringify({ ms, result, megabytes: process.resourceUsage().maxRSS / 1000 }));
