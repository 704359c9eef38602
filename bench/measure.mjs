// Runs the contenders of one workload, each in its own process, and checks that they agree.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { open } from "../dist/bundled/index.js";
import { CHUNKS, floors, peers } from "./contenders/peers.mjs";
import { DIRECTORY, input } from "./data.mjs";

/** @typedef {import("./workloads.mjs").Workload} Workload */
/** @typedef {{ command: string, version: string, tasks: string[] }} Python */
/** @typedef {{ rounds: number, passes: number, runtime: string, python: Python | null }} Settings */

/** The tasks whose result is known from the making of the input. */
const COUNTS_LINES = /^(lines|(encoded|replaced|binary|gzip|asyncGzip|awaited)Lines|batches|fetchBatches|backlog)$/;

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

export const isPeer = (name) => name in peers;

/**
 * @param {Workload} workload
 * @param {Python | null} python
 * @returns {string[]}
 */
function contendersOf({ task, only }, python) {
  const others = Object.entries({ ...peers, ...floors }).flatMap(([name, tasks]) => (task in tasks ? [name] : []));
  const all = [
    "layerio",
    ...others,
    ...(task === "tell" ? ["plain loop"] : []),
    ...(python?.tasks.includes(task) ? ["CPython"] : []),
  ];
  return all.filter((name) => only?.includes(name) ?? true);
}

/** @param {string} path */
function digest(path) {
  const [hash, stream] = [createHash("sha1"), open(path, "rb")];
  for (const chunk of stream.chunks()) hash.update(chunk);
  stream.close();
  return hash.digest("hex");
}

/**
 * The figures of one process; `null` if this contender cannot do the job.
 * @param {string} name
 * @param {import("./contenders/shared.mjs").Job} job
 * @param {Settings} settings
 * @returns {{ times: number[], result: unknown, megabytes?: number, outputBytes?: number } | null}
 */
function runOnce(name, job, { runtime, python }) {
  const text = JSON.stringify(job);
  const flags = basename(runtime).startsWith("deno") ? ["run", "--allow-all"] : [];
  const outcome =
    name === "CPython"
      ? run(python.command, script("cpython.py"), text)
      : run(runtime, ...flags, script("main.mjs"), name, text);
  if (outcome === null) return null;
  if (job.task === "compress") {
    const packed = readFileSync(job.output);
    outcome.outputBytes = packed.length;
    writeFileSync(job.output, gunzipSync(packed));
  }
  if (existsSync(job.output)) outcome.result = digest(job.output);
  rmSync(job.output, { force: true });
  // CPython counts code points where JavaScript counts UTF-16 units.
  if (name === "CPython" && outcome.result?.[1] === job.points && job.points) outcome.result[1] = job.units;
  return outcome;
}

/** @param {number[]} values */
function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** @typedef {{ name: string, chunk?: number, runs: NonNullable<ReturnType<typeof runOnce>>[] }} Entrant */
/** @typedef {{ name: string, chunk?: number, ms: number, firstMs: number, megabytes?: number, outputBytes?: number }} Figures */

/**
 * The median process counts rather than the best: on a shared machine, the slower a contender is, the likelier it is
 * to be running in a rare quiet moment.
 * @param {Entrant} entrant
 * @returns {Figures}
 */
function summarise({ name, chunk, runs }) {
  const { megabytes, outputBytes } = runs.at(-1);
  const ms = median(runs.map(({ times }) => Math.min(...times)));
  return { name, chunk, ms, firstMs: median(runs.map(({ times }) => times[0])), megabytes, outputBytes };
}

/**
 * @param {Workload} workload
 * @param {number} scale
 */
async function prepare({ task, kind, size, count, text }, scale) {
  const writesSamples = task === "writeLines" || task === "awaitedWrites";
  const source = await input(kind ?? "ascii", kind ? size * (writesSamples ? 1 : scale) : 1e6);
  const [output, small, samples] = ["output", "small", "samples"].map((name) => join(DIRECTORY, name));
  writeFileSync(small, "a line of text\n".repeat(70).slice(0, 1000));
  if (writesSamples) {
    const stream = open(source.path, { encoding: source.encoding });
    writeFileSync(samples, JSON.stringify(Array.from({ length: 1024 }, () => stream.readline())));
    stream.close();
  }
  rmSync(output, { force: true });
  return { ...source, task, count: count && count * scale, text, output, small, samples };
}

/**
 * The figures of the entrants that can do the job, fastest first. They take turns, so that a noisy moment hits them alike.
 * @param {Workload} workload
 * @param {{ name: string, chunk?: number }[]} entrants
 * @param {Settings} settings
 * @param {number} scale
 * @returns {Promise<Figures[]>}
 */
async function race(workload, entrants, settings, scale) {
  const job = await prepare(workload, scale);
  const servers = spawn(process.execPath, [script("servers.mjs"), job.path], { stdio: ["pipe", "pipe", "inherit"] });
  Object.assign(job, JSON.parse(await once(servers.stdout, "data")));
  const records = entrants.map(({ name, chunk }) => ({ name, chunk, runs: [] }));
  let expected = COUNTS_LINES.test(job.task) ? [job.lines, job.units] : undefined;
  for (let round = 0; round < settings.rounds; round++) {
    for (const { name, chunk, runs } of records) {
      const outcome = runOnce(name, { ...job, chunk, passes: settings.passes }, settings);
      if (outcome === null) continue;
      const { result } = outcome;
      expected ??= result;
      assert.notEqual(result, undefined);
      assert.deepEqual(result, expected, `${name} disagrees on "${workload.name}": ${result}, not ${expected}`);
      runs.push(outcome);
    }
  }
  servers.stdin.end();
  return records
    .filter(({ runs }) => runs.length > 0)
    .map(summarise)
    .sort((a, b) => a.ms - b.ms);
}

/**
 * The figures of each contender, fastest first. A trial of all peers and settings at a tenth of the size picks the two
 * fastest, and for the chart the fastest library too.
 * @param {Workload} workload
 * @param {Settings} settings
 * @returns {Promise<Figures[]>}
 */
export async function measure(workload, settings, scale = 1) {
  const names = contendersOf(workload, settings.python);
  const candidates = names.filter(isPeer).flatMap((name) => CHUNKS.map((chunk) => ({ name, chunk })));
  const ranked = candidates.length > 0 ? await race(workload, candidates, { ...settings, rounds: 1 }, 0.1) : [];
  const library = workload.headline ? ranked.find(({ name }) => !name.endsWith(" loop")) : undefined;
  const finalists = ranked.filter((peer, place) => place < 2 || peer === library);
  const others = names.filter((name) => !isPeer(name)).map((name) => ({ name }));
  const figures = await race(workload, [...others, ...finalists], settings, scale);
  return figures.filter(({ name }, index) => figures.findIndex((other) => other.name === name) === index);
}
