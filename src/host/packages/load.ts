import { builtin } from "../builtins.js";

/** Loads a package from where this library is installed. Bundlers do not follow it. */
export function requireInstalled(name: string): unknown {
  return builtin("node:module").createRequire(import.meta.url)(name);
}

/**
 * A function that gives the package `name`, and loads it on its first call. If the package is missing, the error says
 * that `purpose` needs it, and how to install it.
 */
export function onFirstUse<Package>(name: string, purpose: string, load: () => unknown): () => Package {
  let loaded: Package | undefined;
  return () => {
    try {
      loaded ??= load() as Package;
      return loaded;
    } catch (cause) {
      if (!String(cause).includes(`Cannot find module '${name}'`)) throw cause;
      const message = `${purpose} needs the package "${name}": run "npm install ${name}"`;
      throw Object.assign(new Error(message, { cause }), { code: "ERR_MISSING_PACKAGE" });
    }
  };
}
