// Finding and running other programs. One that is missing is an error, so that no runtime is skipped in silence.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const CASES = join(ROOT, "test/runtimes");

/** A guard against hangs. It is long enough for a busy machine. */
const TIME_LIMIT_MS = 15 * 60_000;

/** @type {Set<() => void>} */
const stoppers = new Set();
process.on("exit", () => {
  for (const stop of stoppers) stop();
});

/**
 * A file of the packages in test/runtimes/package.json. With `scope`, it is within whichever package of that scope has it.
 * @param {string} path
 * @param {string} [scope]
 * @returns {string}
 */
export function fromNpm(path, scope) {
  const folder = join(CASES, "node_modules", scope ?? "");
  const packages = scope && existsSync(folder) ? readdirSync(folder) : [""];
  const found = packages.map((name) => join(folder, name, path)).find(existsSync);
  if (!found) throw new Error(`${path} is not installed: run npm ci --prefix test/runtimes --ignore-scripts`);
  return found;
}

/**
 * The first of `names` that is on the PATH.
 * @param {...string} names
 * @returns {string}
 */
export function fromPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not on the PATH: .ci/run names the Debian packages that are needed`);
  return found;
}

/**
 * @typedef {{ code: number | string, stdout: string, stderr: string }} Ending
 * @typedef {{ cwd?: string, env?: NodeJS.ProcessEnv, input?: string, output?: number | "inherit" }} Options
 */

/**
 * Starts a program in a process group of its own, so that `stop` ends its children too.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 * @returns {{ ended: Promise<Ending>, stop: () => void }}
 */
export function start(command, args, { cwd, env, input, output } = {}) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: [input === undefined ? "ignore" : "pipe", output ?? "pipe", output ?? "pipe"],
    detached: true,
  });
  const printed = { stdout: "", stderr: "" };
  child.stdout?.setEncoding("utf8").on("data", (text) => (printed.stdout += text));
  child.stderr?.setEncoding("utf8").on("data", (text) => (printed.stderr += text));
  child.stdin?.on("error", () => {}).end(input);

  function stop() {
    if (!stoppers.delete(stop) || child.pid === undefined) return;
    try {
      process.kill(-child.pid, "SIGKILL");
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "ESRCH") throw error;
    }
  }
  stoppers.add(stop);
  const guard = setTimeout(stop, TIME_LIMIT_MS);
  child.on("exit", stop);
  const ended = once(child, "close")
    .then(([code, signal]) => ({ ...printed, code: code ?? signal }))
    .finally(() => clearTimeout(guard));
  return { ended, stop };
}

/**
 * Runs a program to its end.
 * @type {(...args: Parameters<typeof start>) => Promise<Ending>}
 */
export const run = (...args) => start(...args).ended;
