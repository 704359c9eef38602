// `import` of a built-in module evaluates all its lazy exports, which for `node:fs` alone costs several milliseconds.
import type * as NodeFs from "node:fs";
import type * as NodePath from "node:path";

/** A built-in module, which is loaded when it is first asked for. */
export const builtin: typeof process.getBuiltinModule = (name: string) => process.getBuiltinModule(name);

export const fs: typeof NodeFs = process.getBuiltinModule("node:fs");
export const paths: typeof NodePath = process.getBuiltinModule("node:path");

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
