// Other versions of Node, for the runtime tests and the benchmark. They are conda-forge's builds, installed at first use.
import { execFileSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const FOLDER = fileURLToPath(new URL("../.runtimes", import.meta.url));

/** Node 24 does not start under Wine. The Windows build is one file, which needs no other package. */
const VERSIONS = { 22: "22.22.3", 24: "24.16.0", 26: "26.10.0", windows: "22.22.2" };

/**
 * The path of the program. Throws if it cannot be installed.
 * @param {keyof typeof VERSIONS} name
 * @returns {string}
 */
export function otherNode(name) {
  const prefix = join(FOLDER, `node-${name}-${VERSIONS[name]}`);
  const doneMark = join(prefix, "installed");
  if (!existsSync(doneMark)) {
    rmSync(prefix, { recursive: true, force: true });
    const source = ["--override-channels", "--channel", "conda-forge", `nodejs=${VERSIONS[name]}`];
    const platform = name === "windows" ? ["--platform", "win-64", "--no-deps"] : [];
    try {
      execFileSync("micromamba", ["create", "--quiet", "--yes", "--prefix", prefix, ...platform, ...source]);
    } catch (cause) {
      const reason = cause.code === "ENOENT" ? "micromamba is not on the PATH" : "micromamba failed";
      throw new Error(`cannot install Node ${VERSIONS[name]} from conda-forge: ${reason}`, { cause });
    }
    writeFileSync(doneMark, "");
  }
  return join(prefix, name === "windows" ? "node.exe" : "bin/node");
}
