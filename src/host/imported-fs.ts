import { builtin } from "./builtin-module.js";
import { useFs } from "./file-system.js";

/**
 * Takes the result of `import * as fs from "node:fs"`, which is all that Vitest can mock. A mock may replace the
 * default export, the named ones or both.
 */
export function useImportedFs(namespace: Record<string, unknown>): void {
  const whole = ("default" in namespace ? namespace.default : namespace) as Record<string, unknown>;
  const real = builtin("node:fs") as Record<string, unknown>;
  const replaced = Object.entries(namespace).filter(
    ([name, value]) => name !== "default" && name in real && value !== whole[name] && value !== real[name],
  );
  const descriptors = Object.getOwnPropertyDescriptors(Object.fromEntries(replaced));
  useFs(replaced.length === 0 ? whole : Object.create(whole, descriptors));
}
