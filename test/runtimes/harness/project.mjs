// The cases run in a project of their own, so that each runtime resolves the package as it would for a user.
import { cpSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { CASES, fromNpm, ROOT } from "./programs.mjs";

export const PROJECT = realpathSync(mkdtempSync(join(tmpdir(), "layerio-runtimes-")));
process.on("exit", () => rmSync(PROJECT, { recursive: true, force: true, maxRetries: 5 }));

/** @type {(folder: string) => Record<string, Record<string, string> | undefined>} */
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** @type {(from: string, name: string) => void} */
const install = (from, name) => cpSync(from, join(PROJECT, "node_modules", name), { recursive: true });

/** Copies in the built package, all that it may load, and the cases. */
export function fillProject() {
  for (const name of ["dist", "package.json"]) install(join(ROOT, name), `layerio/${name}`);
  const { dependencies, peerDependencies } = manifestOf(ROOT);
  const names = new Set(Object.keys({ ...dependencies, ...peerDependencies }));
  names.add(`@koromix/koffi-${process.platform}-${process.arch}`);
  for (const name of names) {
    const folder = join(ROOT, "node_modules", name);
    install(folder, name);
    for (const further of Object.keys(manifestOf(folder).dependencies ?? {})) names.add(further);
  }
  install(fromNpm("@koromix/koffi-win32-x64"), "@koromix/koffi-win32-x64");
  for (const name of readdirSync(CASES).filter((file) => /\.mjs$|^package\.json$/.test(file)))
    cpSync(join(CASES, name), join(PROJECT, name));
}

/** @type {(prefix: string) => string} */
export const newFolder = (prefix) => mkdtempSync(join(PROJECT, `${prefix}-`));

/**
 * One of the project's modules as a user would ship it: minified, and with `using` compiled.
 * @param {string} entry
 * @param {import("esbuild").BuildOptions} [options]
 * @returns {string}
 */
export function bundle(entry, options) {
  return buildSync({
    absWorkingDir: PROJECT,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    target: "es2022",
    ...options,
    write: false,
  }).outputFiles[0].text;
}
