// How code is loaded in a user's bundle, which has no `require` of its own. loader-commonjs.ts is the twin for runtimes.
import type * as NodeFs from "node:fs";
import { builtin } from "./builtin-module.js";

/** `node:fs`, or what a test runner has put in its place. */
export function requireFs(): typeof NodeFs {
  return builtin("node:fs");
}

/** Loads a package that bundlers leave out: from beside the program, or else from the working directory. */
export function requireInstalled(name: string): unknown {
  const { createRequire } = builtin("node:module");
  const { existsSync, realpathSync } = builtin("node:fs");
  const folders = [process.cwd()];
  // A program may be run through a link, as those of `npm install --global` are.
  if (existsSync(process.argv[1] ?? "")) folders.unshift(builtin("node:path").dirname(realpathSync(process.argv[1])));
  const load = createRequire(process.execPath);
  return load(load.resolve(name, { paths: folders }));
}
