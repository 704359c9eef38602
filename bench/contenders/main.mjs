// Runs one task of one JavaScript contender, and prints the time, the result and the peak memory.
const [contender, text] = process.argv.slice(2);
const job = JSON.parse(text);

async function tasksOf(name) {
  if (name === "layerio" || name === "plain loop")
    return (await import("./layerio.mjs"))[name === "layerio" ? "default" : "plainLoop"];
  const { libraries, floors } = await import("./peers.mjs");
  return libraries[name] ?? floors[name];
}

const task = (await tasksOf(contender))[job.task];
const start = performance.now();
const result = await task(job);
console.log(
  JSON.stringify({ ms: performance.now() - start, result, megabytes: process.resourceUsage().maxRSS / 1000 }),
);
