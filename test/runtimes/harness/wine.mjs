// Node for Windows, under Wine. Each windows-*-cases.mjs is a plain script that exits non-zero on failure.
import { closeSync, existsSync, openSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { otherNode } from "../../../scripts/other-node.mjs";
import { fromPath, run } from "./programs.mjs";
import { newFolder, PROJECT } from "./project.mjs";

/**
 * @param {string} [only] a part of the names of the scripts to run
 * @returns {Promise<string[]>}
 */
export async function underWine(only = "") {
  const [wine, wineserver, node] = [fromPath("wine"), fromPath("wineserver"), otherNode("windows")];
  const scripts = readdirSync(PROJECT).filter((name) => /^windows-.+-cases\.mjs$/.test(name) && name.includes(only));
  const env = {
    // Making Wine's folder takes most of a minute, so one can be named to be kept.
    WINEPREFIX: process.env.LAYERIO_WINE_PREFIX ?? newFolder("wine"),
    WINEDEBUG: "-all",
    // Or Wine offers to download .NET and a browser engine, and adds to the desktop's menus.
    WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
    // Wine takes the encoding of file names from the locale.
    LC_ALL: "C.UTF-8",
  };

  /**
   * Node under Wine cannot write to a Linux pipe, so the output goes through a file.
   * @param {...string} args
   */
  async function runProgram(...args) {
    const path = join(newFolder("output"), "output.txt");
    const output = openSync(path, "a");
    const { code } = await run(wine, args, { cwd: PROJECT, env, output }).finally(() => closeSync(output));
    return { code, printed: readFileSync(path, "utf8") };
  }

  try {
    if (!existsSync(join(env.WINEPREFIX, "system.reg"))) {
      const { code, printed } = await runProgram("winecfg", "-v", "win10");
      if (code !== 0) throw new Error(`Wine did not start:\n${printed}`);
    }
    const report = [];
    for (const script of scripts) {
      const { code, printed } = await runProgram(node, script);
      const passed = printed.split(/\r?\n/).filter((line) => line.startsWith("ok "));
      if (code !== 0) report.push(`FAILED ${script}, with exit code ${code}:\n${printed}`);
      else report.push(...(passed.length > 0 ? passed : [`ok ${script}`]));
    }
    return report;
  } finally {
    await run(wineserver, ["-k"], { env });
  }
}
