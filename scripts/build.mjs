// Builds dist/. Bundlers get one ES module for each source file, so that they can leave out what is not used:
// dist/modules has the portable primitives, and dist/server has Node's. Runtimes get dist/bundled.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { posix } from "node:path";
import { promisify } from "node:util";
import { transform } from "esbuild";
import loadWabt from "wabt";
import { isBuilt, markBuilt } from "./build-stamp.mjs";
import { writeBundled } from "./bundled.mjs";
import { makeOverridable } from "./overridable.mjs";
import { writeFile } from "./write-file.mjs";

if (process.argv.includes("--if-changed") && isBuilt()) process.exit();

/** Writes dist/types. Checking the source is left to `npm run typecheck`. */
async function writeTypes() {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  await promisify(execFile)(process.execPath, [tsc, "--emitDeclarationOnly", "--noCheck"]);
  makeOverridable("dist/types");
  // As with the code, ES modules only pass on what CommonJS declares, so that a class is one type for both.
  writeFile("dist/types/package.json", '{ "type": "commonjs" }\n');
  for (const entry of entries) writeFile(`dist/types/entry/${entry}.d.mts`, `export * from "./${entry}.js";\n`);
}

const sources = readdirSync("src", { recursive: true })
  .map((name) => name.replaceAll("\\", "/"))
  .filter((name) => /\.c?ts$/.test(name));
const entries = sources.flatMap((name) => /^entry\/(\w+)\.ts$/.exec(name)?.[1] ?? []);

rmSync("dist", { recursive: true, force: true });
const types = process.argv.includes("--no-types") ? null : writeTypes();

// The source names each routine in capitals: utf8-to-utf16.wat is UTF8_TO_UTF16_WASM.
const define = {};
const wabt = await loadWabt();
for (const file of readdirSync("src/support/simd").filter((name) => name.endsWith(".wat"))) {
  const { buffer } = wabt.parseWat(file, readFileSync(`src/support/simd/${file}`, "utf8")).toBinary({});
  const name = file.replace(".wat", "-wasm").replaceAll("-", "_").toUpperCase();
  define[name] = JSON.stringify(Buffer.from(buffer).toString("base64"));
}

/**
 * The path and the JavaScript of a source file.
 * @param {string} name
 * @returns {Promise<[string, string]>}
 */
async function compile(name) {
  // A field that is assigned once, rather than first defined as undefined, needs no checks in optimised code.
  const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };
  const options = { loader: "ts", target: "es2022", tsconfigRaw, define };
  const { code } = await transform(readFileSync(`src/${name}`, "utf8"), options);
  // Where these symbols are missing, as in WebKit, compiled `using` looks for the registered ones.
  return [name.replace(/ts$/, "js"), code.replace(/Symbol\.(dispose|asyncDispose)\b/g, '($& ?? Symbol.for("$&"))')];
}

const modules = new Map(await Promise.all(sources.map(compile)));
for (const [folder, native] of Object.entries({ modules: "native-portable.js", server: "native-node.js" })) {
  for (const [path, code] of modules) {
    const target = posix.relative(posix.dirname(path), `support/${native}`);
    writeFile(`dist/${folder}/${path}`, code.replace('"#native"', `"./${target}"`));
  }
}
await writeBundled(modules, entries);
await types;
if (types) markBuilt();
