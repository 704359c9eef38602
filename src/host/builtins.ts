import type * as NodePath from "node:path";
import { builtin } from "./builtin-module.js";

export { fs } from "./file-system.js";
export { builtin };
export const paths: typeof NodePath = builtin("node:path");

/** An environment variable. Deno throws where it has not been allowed to read them, which counts as unset. */
export function environment(name: string): string | undefined {
  try {
    return process.env[name];
  } catch {
    return undefined;
  }
}

const switches = new Map<string, boolean>();

/** Whether an environment variable is set, and not to 0. It is read once, since that takes as long as a system call. */
export function isSwitchedOn(name: string): boolean {
  if (!switches.has(name)) switches.set(name, !["", "0", undefined].includes(environment(name)));
  return switches.get(name) === true;
}

/** Whether this is a test in Jest or Vitest, which end it without running its `"exit"` handlers. */
export function isUnderTestRunner(): boolean {
  return isSwitchedOn("JEST_WORKER_ID") || "__vitest_worker__" in globalThis;
}
