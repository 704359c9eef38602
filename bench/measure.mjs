// Runs the contenders of one workload, each in its own process, and checks that they agree.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { open } from "../dist/bundled/index.js";
import { CHUNKS, floors, libraries } from "./contenders/peers.mjs";
import { DIRECTORY, input } from "./data.mjs";

/** @typedef {import("./workloads.mjs").Workload} Workload */
/** @typedef {{ command: string, version: string, tasks: string[] }} Python */
/** @typedef {{ rounds: number, passes: number, node: string, python: Python | null }} Settings */

const script = (name) => fileURLToPath(new URL(`contenders/${name}`, import.meta.url));
const run = (command, ...values) => JSON.parse(execFileSync(command, values, { stdio: ["ignore", "pipe", "inherit"] }));

/**
 * The version and the tasks of CPython; `null` where it is not installed.
 * @param {string} command
 * @returns {Python | null}
 */
export function findPython(command) {
  try {
    return { command, ...run(command, script("cpython.py")) };
  } catch {
    return null;
  }
}

export const isPeer = (name) => name in libraries;

/**
 * @param {Workload} workload
 * @param {Python | null} python
 * @returns {string[]}
 */
function contendersOf({ task, only }, python) {
  const others = Object.entries({ ...libraries, ...floors }).flatMap(([name, tasks]) => (task in tasks ? [name] : []));
  const all = [
    "layerio",
    ...others,
    ...(task === "tell" ? ["plain loop"] : []),
    ...(python?.tasks.includes(task) ? ["CPython"] : []),
  ];
  return all.filter((name) => only?.includes(name) ?? true);
}

/** @param {string} path */
function digestAndRemove(path) {
  const [hash, stream] = [createHash("sha1"), open(path, "rb")];
  for (let chunk = stream.read(2 ** 20); chunk.length > 0; chunk = stream.read(2 ** 20)) hash.update(chunk);
  stream.close();
  rmSync(path);
  return hash.digest("hex");
}

/**
 * @param {string} name
 * @param {import("./contenders/shared.mjs").Job} job
 * @param {Settings} settings
 * @returns {{ times: number[], result: unknown, megabytes?: number }}
 */
function runOnce(name, job, { node, python }) {
  const text = JSON.stringify(job);
  const outcome =
    name === "CPython" ? run(python.command, script("cpython.py"), text) : run(node, script("main.mjs"), name, text);
  if (existsSync(job.output)) outcome.result = digestAndRemove(job.output);
  // CPython counts code points where JavaScript counts UTF-16 units.
  if (name === "CPython" && outcome.result?.[1] === job.points && job.points) outcome.result[1] = job.units;
  return outcome;
}

/** @param {number[]} values */
function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The figures of one contender. The median process counts rather than the best: on a shared machine, the slower a
 * contender is, the likelier it is to be running in a rare quiet moment.
 * @param {{ chunk?: number, times: number[], megabytes?: number }[]} runs
 */
function summarise(runs) {
  const bySetting = [...new Set(runs.map(({ chunk }) => chunk))].map((chunk) =>
    runs.filter((run) => run.chunk === chunk),
  );
  const atBestSetting = (pick) => Math.min(...bySetting.map((alike) => median(alike.map(({ times }) => pick(times)))));
  return {
    ms: atBestSetting((times) => Math.min(...times)),
    firstMs: atBestSetting((times) => times[0]),
    megabytes: runs.at(-1).megabytes,
  };
}

/**
 * The time and the peak memory of each contender. They take turns, so that a noisy moment hits them alike.
 * @param {Workload} workload
 * @param {Settings} settings
 * @returns {Promise<Record<string, { ms: number, firstMs: number, megabytes?: number }>>}
 */
export async function measure(workload, settings, scale = 1) {
  const { task, kind, size, count, text } = workload;
  const source = await input(kind ?? "ascii", kind ? size * scale : 1e6);
  const job = {
    ...source,
    task,
    count: count && count * scale,
    text,
    output: join(DIRECTORY, "output"),
    small: join(DIRECTORY, "small"),
  };
  writeFileSync(job.small, "a line of text\n".repeat(70).slice(0, 1000));
  rmSync(job.output, { force: true });
  const runs = {};
  let expected = /lines$|^batches$/i.test(task) && kind && task !== "lastLines" ? [job.lines, job.units] : undefined;
  for (let round = 0; round < settings.rounds; round++) {
    for (const name of contendersOf(workload, settings.python)) {
      for (const chunk of isPeer(name) ? CHUNKS : [undefined]) {
        const { result, times, megabytes } = runOnce(name, { ...job, chunk, passes: settings.passes }, settings);
        expected ??= result;
        assert.notEqual(result, undefined);
        assert.deepEqual(result, expected, `${name} disagrees on "${workload.name}": ${result}, not ${expected}`);
        runs[name] = [...(runs[name] ?? []), { chunk, times, megabytes }];
      }
    }
  }
  return Object.fromEntries(Object.entries(runs).map(([name, all]) => [name, summarise(all)]));
}
