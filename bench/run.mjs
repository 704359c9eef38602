// npm run bench -- [name ...] [--rounds 3] [--passes 3] [--node path] [--python path] [--large] [--chart file.svg]
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { chart } from "./chart.mjs";
import { DIRECTORY } from "./data.mjs";
import { footprint } from "./footprint.mjs";
import { findPython, isPeer, measure } from "./measure.mjs";
import { WORKLOADS } from "./workloads.mjs";

const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string", default: "3" },
    passes: { type: "string", default: "3" },
    node: { type: "string", default: process.execPath },
    python: { type: "string", default: "python3" },
    large: { type: "boolean" },
    chart: { type: "string" },
  },
});
const settings = {
  rounds: Number(flags.rounds),
  passes: Number(flags.passes),
  node: flags.node,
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

const versions = `Node ${execFileSync(flags.node, ["-p", "process.versions.node"], { encoding: "utf8" }).trim()}, ${settings.python ? `CPython ${settings.python.version}` : "no CPython"}`;
console.log(
  `${versions}, ${cpus().length} × ${cpus()[0].model}, best of ${settings.passes} passes, median of ${settings.rounds} processes. Inputs stay in ${DIRECTORY}.`,
);

async function compare() {
  const groups = [];
  heading(
    "Work",
    "layerio, ms",
    "Fastest peer, ms",
    "CPython, ms",
    "Baseline, ms",
    "Times as fast / in the first pass (goal)",
  );
  for (const workload of workloads) {
    const times = Object.entries(await measure(workload, settings)).map(([name, { ms, firstMs }]) => [
      name,
      ms,
      firstMs,
    ]);
    const find = (wanted) => times.find(([name]) => name === wanted);
    const [ours, python] = [find("layerio"), find("CPython")];
    const peer = times.filter(([name]) => isPeer(name)).sort((a, b) => a[1] - b[1])[0];
    const baseline = times.find((time) => time !== ours && time !== python && !isPeer(time[0]));
    const goals = Object.entries(workload.goals).flatMap(([rival, goal]) => {
      const other = rival === "peer" ? peer : find(rival);
      if (!other) return [];
      const [ratio, first] = [1, 2].map((column) => (other[column] / ours[column]).toFixed(2));
      return [`${rival} ${ratio} / ${first} (${Number(goal.toFixed(2))}${ratio < goal ? ", **missed**" : ""})`];
    });
    const named = (time) => (time ? `${time[1].toFixed(0)} ${time[0]}` : "");
    row(
      workload.name,
      ours[1].toFixed(0),
      named(peer),
      python?.[1].toFixed(0) ?? "",
      named(baseline),
      goals.join("; "),
    );
    if (workload.headline) groups.push([workload.name, [ours, peer, python].filter(Boolean)]);
  }
  if (flags.chart) writeFileSync(flags.chart, chart(`Time, so shorter is better. ${versions}.`, groups));
  if (!isWanted("footprint")) return;
  heading("Footprint", "Measured");
  for (const [what, figure, isMet] of await footprint(flags.node)) row(what, isMet ? figure : `${figure} (**missed**)`);
}

async function scale() {
  heading("Work", "Size", "Time", "Peak memory, MB");
  for (const workload of workloads) {
    const [alone, factor] = [{ ...workload, only: ["layerio"] }, workload.largeScale ?? 10];
    const [small, large] = [(await measure(alone, settings)).layerio, (await measure(alone, settings, factor)).layerio];
    row(
      workload.name,
      `× ${factor}`,
      `× ${(large.ms / small.ms).toFixed(1)}`,
      `${small.megabytes.toFixed(0)} → ${large.megabytes.toFixed(0)}`,
    );
  }
}

await (flags.large ? scale() : compare());
