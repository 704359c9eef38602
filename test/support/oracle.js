// CPython, in process, as the reference for differential tests.
import { loadPyodide } from "pyodide";

let interpreter;

/** Runs Python `source` and returns a caller for its functions. Arguments and results travel as JSON. */
export async function python(source) {
  interpreter ??= loadPyodide();
  const pyodide = await interpreter;
  const globals = pyodide.toPy({});
  pyodide.runPython(source, { globals });
  const call = pyodide.runPython("import json\nlambda name, args: json.dumps(globals()[name](*json.loads(args)))", {
    globals,
  });
  return (name, ...args) => JSON.parse(call(name, JSON.stringify(args)));
}
