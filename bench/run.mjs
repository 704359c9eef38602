// npm run bench -- [name ...] [--rounds 3] [--passes 3] [--runtime path] [--python path] [--large] [--chart file.svg]
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { otherNode } from "../scripts/other-node.mjs";
import { chart } from "./chart.mjs";
import { DIRECTORY } from "./data.mjs";
import { footprint } from "./footprint.mjs";
import { idleConnections } from "./idle.mjs";
import { findPython, isPeer, measure } from "./measure.mjs";
import { ranges } from "./ranges.mjs";
import { WORKLOADS } from "./workloads.mjs";

/** @returns {string} */
function node26() {
  if (process.versions.node.startsWith("26.")) return process.execPath;
  try {
    return otherNode(26);
  } catch (error) {
    console.warn(`${error.message}. Measuring Node ${process.versions.node} instead.`);
    return process.execPath;
  }
}

const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string", default: "3" },
    passes: { type: "string", default: "3" },
    runtime: { type: "string" },
    python: { type: "string", default: "python3" },
    large: { type: "boolean" },
    chart: { type: "string" },
  },
});
flags.runtime ??= node26();
const settings = {
  rounds: Number(flags.rounds),
  passes: Number(flags.passes),
  runtime: flags.runtime,
  python: findPython(flags.python),
};
const isWanted = (name) => filters.length === 0 || filters.some((filter) => name.includes(filter));
const workloads = WORKLOADS.filter(({ name }) => isWanted(name));

/** @param {...string} cells */
const row = (...cells) => console.log(`| ${cells.join(" | ").replaceAll("<", "\\<")} |`);

/** @param {...string} cells */
function heading(...cells) {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

const [version] = execFileSync(flags.runtime, ["--version"], { encoding: "utf8" }).split(/ \(|\n/);
const runtimeName = version
  .replace(/^v/, "Node ")
  .replace(/^(?=\d)/, "Bun ")
  .replace("deno", "Deno");
const versions = `${runtimeName}, ${settings.python ? `CPython ${settings.python.version}` : "no CPython"}`;
console.log(
  `${versions}, ${cpus().length} × ${cpus()[0].model}, best of ${settings.passes} passes, median of ${settings.rounds} processes. Inputs stay in ${DIRECTORY}.`,
);

async function compare() {
  const groups = [];
  heading("Work", "layerio, ms", "Fastest other JavaScript", "Times as fast (first pass)", "As CPython");
  for (const workload of workloads) {
    const figures = await measure(workload, settings);
    const [ours, python] = ["layerio", "CPython"].map((wanted) => figures.find(({ name }) => name === wanted));
    const others = figures.filter((other) => other !== ours && other !== python);
    const ratio = (other) => (other.ms / ours.ms).toFixed(2);
    const size = (other) =>
      other.outputBytes ? `; ${(ours.outputBytes / other.outputBytes).toFixed(3)} of its size` : "";
    const beside = (other) => [
      other.name,
      `${ratio(other)} (${(other.firstMs / ours.firstMs).toFixed(2)})${size(other)}`,
    ];
    row(workload.name, ours.ms.toFixed(0), ...(others[0] ? beside(others[0]) : ["", ""]), python ? ratio(python) : "");
    if (!workload.headline) continue;
    const [loop, library] = [true, false].map((isLoop) =>
      others.find(({ name }) => isPeer(name) && name.endsWith(" loop") === isLoop),
    );
    groups.push([workload.name, [ours, loop, library, python].filter(Boolean).map(({ name, ms }) => [name, ms])]);
  }
  if (flags.chart) writeFileSync(flags.chart, chart(`Time, so shorter is better. ${versions}.`, groups));
  for (const [name, rowsOf] of Object.entries({ footprint, idle, ranges })) {
    if (!isWanted(name)) continue;
    heading(name, "Measured");
    for (const cells of await rowsOf(flags.runtime, settings.rounds)) row(...cells);
  }
}

/** @param {string} node */
async function idle(node) {
  const { layerio, readline } = await idleConnections(node, 2000);
  return Object.entries({ resident: "resident memory", live: "heap and buffers" }).map(([key, what]) => {
    const [ours, theirs] = [layerio, readline].map((memory) => (memory[key] / 1000).toFixed(1));
    return [`${what} for each of 2,000 idle connections`, `${ours} KB, against ${theirs} KB with \`readline\``];
  });
}

async function scale() {
  heading("Work", "Size", "Time", "Peak memory, MB");
  for (const workload of workloads) {
    const [alone, factor] = [{ ...workload, only: ["layerio"] }, workload.largeScale ?? 10];
    const [[small], [large]] = [await measure(alone, settings), await measure(alone, settings, factor)];
    row(
      workload.name,
      `× ${factor}`,
      `× ${(large.ms / small.ms).toFixed(1)}`,
      `${small.megabytes.toFixed(0)} → ${large.megabytes.toFixed(0)}`,
    );
  }
}

await (flags.large ? scale() : compare());
