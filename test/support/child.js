import { spawn } from "node:child_process";
import { once } from "node:events";

/** `source` as a shell command. It is an ES module, with the exports of `entry` as `io`. */
export function node(entry, source, flags = "") {
  const program = `import * as io from "${entry}"; import fs from "node:fs";\n${source}`;
  return `"${process.execPath}" ${flags} --input-type=module -e '${program.replaceAll("'", "'\\''")}'`;
}

/** Starts a shell command. `done` gives what it printed and how it ended. */
export function start(command, env) {
  const child = spawn("sh", ["-c", command], { env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  return Object.assign(child, {
    done: once(child, "close").then(([code, signal]) => ({ ...output, code: code ?? signal })),
  });
}

export function shell(command, env) {
  const child = start(command, env);
  child.stdin.end();
  return child.done;
}
