import { builtin } from "../builtin-module.js";
import { requireInstalled } from "../loader.js";

/** Makes the error for a package that is missing. */
type Failure = new (message: string, options: ErrorOptions) => Error;

class MissingPackageError extends Error {
  readonly code = "ERR_MISSING_PACKAGE";
}

/** Loads the package `name`. If it is missing, the error says that `purpose` needs it, and how to install it. */
export function loadPackage(name: string, purpose: string, Missing: Failure = MissingPackageError): unknown {
  try {
    // While the last file that Node examined is a pipe, its `require` follows no links, of which pnpm's folders are made.
    builtin("node:fs").statSync(".", { throwIfNoEntry: false });
    return requireInstalled(name);
  } catch (cause) {
    if (!new RegExp(`Cannot find (module|package) ['"]${name}['"]`).test(String(cause))) throw cause;
    const remedy = `run "npm install ${name}" in the program's project, or beside its bundle`;
    throw new Missing(`${purpose} needs the package "${name}": ${remedy}`, { cause });
  }
}
