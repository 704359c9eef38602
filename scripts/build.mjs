// Builds dist/ twice over. Bundlers and browsers get one module for each source file, so that they can leave out what
// is not used. Node takes about a millisecond to load each ES module, so it gets a few large ones.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix, resolve } from "node:path";
import { transformSync } from "esbuild";
import { rollup } from "rollup";
import loadWabt from "wabt";
import { makeOverridable } from "./overridable.mjs";

const slashed = (path) => path.replaceAll("\\", "/");
const modules = new Map();

// The source names each routine in capitals: utf8-to-utf16.wat is UTF8_TO_UTF16_WASM.
const define = {};
const wabt = await loadWabt();
for (const file of readdirSync("src/support/simd").filter((name) => name.endsWith(".wat"))) {
  const { buffer } = wabt.parseWat(file, readFileSync(`src/support/simd/${file}`, "utf8")).toBinary({});
  const name = file.replace(".wat", "-wasm").replaceAll("-", "_").toUpperCase();
  define[name] = JSON.stringify(Buffer.from(buffer).toString("base64"));
}

rmSync("dist", { recursive: true, force: true });
for (const file of readdirSync("src", { recursive: true }).map(slashed)) {
  if (!file.endsWith(".ts")) continue;
  const path = `dist/modules/${file.replace(/ts$/, "js")}`;
  // A field that is assigned once, rather than first defined as undefined, needs no checks in optimised code.
  const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };
  const { code } = transformSync(readFileSync(`src/${file}`, "utf8"), {
    loader: "ts",
    target: "es2022",
    tsconfigRaw,
    define,
  });
  const portable = posix.relative(posix.dirname(path), "dist/modules/support/native-portable.js");
  modules.set(resolve(path), code);
  mkdirSync(posix.dirname(path), { recursive: true });
  writeFileSync(path, code.replace('"#native"', `"./${portable}"`));
}

/**
 * The shared chunk of a module. The rest goes into the one entry that uses it.
 * @param {string} id
 * @param {import("rollup").ManualChunkMeta} graph
 * @returns {string | undefined}
 */
function chunkOf(id, { getModuleInfo }) {
  const users = new Set([id]);
  for (const user of users) for (const importer of getModuleInfo(user).importers) users.add(importer);
  const [, file] = slashed(id).split("/dist/modules/");
  const entries = [...users]
    .filter((user) => getModuleInfo(user).isEntry)
    .map((entry) => posix.basename(slashed(entry), ".js"));
  if (entries.length === 1 || file.startsWith("entry/")) return undefined;
  const [isPortable, isSynchronous] = ["web", "index"].map((name) => entries.includes(name));
  if (isPortable) return isSynchronous ? "shared-core" : "shared-async";
  return isSynchronous ? "shared-node" : "shared-node-async";
}

const bundle = await rollup({
  input: [...modules.keys()].filter((id) => slashed(id).includes("/dist/modules/entry/")),
  external: [/^node:/],
  treeshake: false,
  plugins: [
    {
      name: "modules",
      resolveId: (name) => (name === "#native" ? resolve("dist/modules/support/native-node.js") : null),
      load: (id) => modules.get(id),
    },
  ],
});
await bundle.write({
  dir: "dist/bundled",
  chunkFileNames: "[name].js",
  manualChunks: chunkOf,
  onlyExplicitManualChunks: true,
  minifyInternalExports: false,
});

if (!process.argv.includes("--no-types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--emitDeclarationOnly"], { stdio: "inherit" });
  makeOverridable("dist/types");
}
