import { createRequire } from "node:module";

/** An `import` would first scan its 9 MB for the names of exports. */
export const ts = createRequire(import.meta.url)("typescript");

/** TypeScript's own declarations and Node's. They take seconds to parse and to check, and are not under test. */
const isPlatformFile = (path) => /\/node_modules\/(typescript|@types\/node|undici-types)\//.test(path);
const platformFiles = new Map();

/** Compiles `files` as a strict project of a user's would be, and gives the program. */
export function compile(files, options) {
  const { options: parsed } = ts.convertCompilerOptionsFromJson(
    { strict: true, noEmit: true, module: "nodenext", target: "es2022", types: ["node"], ...options },
    ".",
  );
  const host = ts.createCompilerHost(parsed);
  const parse = host.getSourceFile;
  host.getSourceFile = (path, format) => {
    if (!isPlatformFile(path)) return parse(path, format);
    const key = [path, format.languageVersion, format.impliedNodeFormat].join();
    if (!platformFiles.has(key))
      platformFiles.set(key, parse(path, { ...format, jsDocParsingMode: ts.JSDocParsingMode.ParseNone }));
    return platformFiles.get(key);
  };
  return ts.createProgram(files, parsed, host);
}

/** The compiler's complaints about the given files, our declarations and any other package's, as text. */
export function problemsOf(program) {
  const files = program.getSourceFiles().filter(({ fileName }) => !isPlatformFile(fileName));
  const problems = ts.sortAndDeduplicateDiagnostics(files.flatMap((file) => ts.getPreEmitDiagnostics(program, file)));
  return ts.formatDiagnostics(problems, ts.createCompilerHost(program.getCompilerOptions()));
}
