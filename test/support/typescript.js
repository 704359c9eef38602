import ts from "typescript";

/** Compiles `files` as a strict project of a user's would be, and gives the program. */
export function compile(files, options) {
  const { options: parsed } = ts.convertCompilerOptionsFromJson(
    { strict: true, noEmit: true, module: "nodenext", target: "es2022", types: ["node"], ...options },
    ".",
  );
  return ts.createProgram(files, parsed);
}

/** The compiler's complaints, as text. */
export const problemsOf = (program) =>
  ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost(program.getCompilerOptions()));
