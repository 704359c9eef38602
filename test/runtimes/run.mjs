// Runs the built package on other runtimes: all of them, or those named as arguments. It needs Linux on x64.
// `wine:follow` runs only the Windows scripts with "follow" in their names.
import { delimiter, dirname, join } from "node:path";
import { otherNode as node } from "../../scripts/other-node.mjs";
import { inChromium, inFirefox, inWebKit } from "./harness/browsers.mjs";
import { fromNpm, ROOT, run } from "./harness/programs.mjs";
import { fillProject, newFolder, PROJECT } from "./harness/project.mjs";
import { closeServer, ORIGIN } from "./harness/server.mjs";
import { underWine } from "./harness/wine.mjs";
import { inWorkerd } from "./harness/workerd.mjs";

/**
 * @param {string} command
 * @param {...string} flags
 * @returns {Promise<string[]>}
 */
async function coreCases(command, ...flags) {
  const options = { cwd: PROJECT, env: { DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" }, input: "from stdin\n" };
  const [core, rotations] = await Promise.all([
    run(command, [...flags, "system-cases.mjs", ORIGIN, newFolder("files")], options),
    // Nothing in this script needs Windows.
    run(command, [...flags, "windows-follow-cases.mjs"], options),
  ]);
  const report = core.stdout.trimEnd().split(/\n(?=ok |FAILED )/);
  if (core.code !== 0 || report.length < 2 || !report.includes("ok output at exit"))
    report.push(`FAILED with exit code ${core.code}:\n${core.stderr}`);
  report.push(rotations.code === 0 ? "ok rotations" : `FAILED rotations:\n${rotations.stdout}${rotations.stderr}`);
  return report;
}

/**
 * Runs projects of vitest.config.js on Node 26. Vitest prints its own report.
 * @param {...string} projects
 * @returns {Promise<string[]>}
 */
async function vitest(...projects) {
  const args = [join(ROOT, "node_modules/vitest/vitest.mjs"), "run", ...projects.map((name) => `--project=${name}`)];
  const env = { PATH: dirname(node(26)) + delimiter + process.env.PATH };
  const { code } = await run(node(26), args, { cwd: ROOT, env, output: "inherit" });
  return [`${code === 0 ? "ok" : "FAILED"} the tests of ${projects.join(", ")}`];
}

const WORKERD_DATE = "2026-12-01";

/**
 * Each gives its report: an entry for each case, which begins with "ok " if it passed.
 * @type {Record<string, (only?: string) => Promise<string[]>>}
 */
const RUNTIMES = {
  node22: () => coreCases(node(22)),
  node24: () => coreCases(node(24)),
  node26: () => coreCases(node(26)),
  bun: () => coreCases(fromNpm("bin/bun", "@oven")),
  deno: () => coreCases(fromNpm("deno", "@deno"), "run", "--allow-all", "--no-lock", "--node-modules-dir=manual"),
  macos: () => coreCases(node(26), "--import", "./as-macos.mjs"),
  wine: underWine,
  chromium: inChromium,
  firefox: inFirefox,
  webkit: inWebKit,
  workerd: () => inWorkerd("workerd.mjs", WORKERD_DATE, ["no_nodejs_compat", "no_nodejs_compat_v2"]),
  "workerd-2025": () => inWorkerd("workerd.mjs", "2025-04-01", []),
  "workerd-node": () => inWorkerd("workerd-node.mjs", WORKERD_DATE, ["nodejs_compat"]),
  suite: () => vitest("node", "layers", "portable"),
  system: () => vitest("system"),
};

// Exit stops the programs that are running, and removes the project.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(RUNTIMES);
const unknown = chosen.find((argument) => !Object.hasOwn(RUNTIMES, argument.split(":")[0]));
if (unknown) throw new Error(`there is no runtime "${unknown}": choose from ${Object.keys(RUNTIMES).join(", ")}`);

fillProject();
for (const argument of chosen) {
  const [name, only] = argument.split(":");
  const began = Date.now();
  const report = await Promise.resolve(only)
    .then(RUNTIMES[name])
    .catch((error) => [`FAILED: ${error.message}`]);
  if (report.length === 0) report.push("FAILED: no case ran");
  const failures = report.filter((entry) => !entry.startsWith("ok "));
  console.log([`--- ${argument}, in ${Math.round((Date.now() - began) / 1000)} s`, ...failures].join("\n"));
  console.log(`${name}: ${report.length - failures.length} passed, ${failures.length} failed`);
  if (failures.length > 0) process.exitCode = 1;
}
closeServer();
