// CPython, in process, as the reference for differential tests.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { loadPyodide, version } from "pyodide";

// Starting takes seconds, which go into compiling Python's library. So each test file resumes from a copy of the
// interpreter's memory. Pyodide's options for that are experimental, which is one reason why its version is pinned.
const SNAPSHOT = `node_modules/.cache/layerio/pyodide-${version}.snapshot`;

async function saveSnapshot() {
  const pyodide = await loadPyodide({ _makeSnapshot: true });
  pyodide.runPython(`
import encodings, json, pkgutil, struct
for module in pkgutil.iter_modules(encodings.__path__): encodings.search_function(module.name)`);
  mkdirSync(dirname(SNAPSHOT), { recursive: true });
  // Another test file may be reading it, or writing it too.
  writeFileSync(`${SNAPSHOT}.${process.pid}`, pyodide.makeMemorySnapshot());
  renameSync(`${SNAPSHOT}.${process.pid}`, SNAPSHOT);
}

async function startInterpreter() {
  if (!existsSync(SNAPSHOT)) await saveSnapshot();
  return loadPyodide({ _loadSnapshot: readFileSync(SNAPSHOT) });
}

let interpreter;

/** Runs Python `source` and returns a caller for its functions. Arguments and results travel as JSON. */
export async function python(source) {
  interpreter ??= startInterpreter();
  const pyodide = await interpreter;
  const globals = pyodide.toPy({});
  pyodide.runPython(source, { globals });
  const call = pyodide.runPython("import json\nlambda name, args: json.dumps(globals()[name](*json.loads(args)))", {
    globals,
  });
  return (name, ...args) => JSON.parse(call(name, JSON.stringify(args)));
}
