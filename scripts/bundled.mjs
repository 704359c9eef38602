// Writes dist/bundled, which Node, Bun, Deno and test runners load. The code is a few large CommonJS files: they load
// fastest, and can load each other at first use. ES modules only pass their exports on, so a process has one copy.
import { posix } from "node:path";
import { transform } from "esbuild";
import { rollup } from "rollup";
import { writeFile } from "./write-file.mjs";

/** Modules that have another form here. */
const TWINS = { "#native": "support/native-node.js", "host/loader.js": "host/loader-commonjs.js" };

/**
 * Chunks that load when one of their exports is first used. Each has the modules that match, and those that only they
 * lead to. What imports them must not use them at its own top level.
 */
const ON_DEMAND = {
  multibyte: /^codecs\/multibyte\//,
  encodings: /^codecs\/(generated\/(names|single-byte|web)|single-byte|web\/codecs)\./,
  follow: /^follow\/(?!follow\.)/,
  remote: /^remote\/(?!open-url-)/,
  "line-ranges": /^engine\/(lines\/(range|reverse)-lines|text\/text-line-format)\./,
  "windows-console": /^files\/descriptor\/channel\/windows-console\./,
  "async-compression": /^compression\/async-gzip-file\./,
  compression: /^compression\/(?!(kit|async-kit|plan|options)\.)/,
};

/** The globals that Jest hides under jsdom, with the modules that have them too. */
const HIDDEN_GLOBALS = {
  TextDecoder: "node:util",
  TextEncoder: "node:util",
  setImmediate: "node:timers",
  clearImmediate: "node:timers",
};

/**
 * The modules from which imports lead to `id`, with `id`. The search does not go on above one that `isLast`.
 * @param {string} id
 * @param {import("rollup").GetModuleInfo} infoOf
 * @param {(id: string) => boolean} isLast
 * @returns {string[]}
 */
function usersOf(id, infoOf, isLast = () => false) {
  const users = new Set([id]);
  for (const user of users) if (!isLast(user)) for (const importer of infoOf(user).importers) users.add(importer);
  return [...users];
}

/**
 * The chunk of a module. An entry keeps only its own code, since a test runner may evaluate it a second time.
 * @param {string} id
 * @param {import("rollup").ManualChunkMeta} graph
 * @returns {string | undefined}
 */
function chunkOf(id, { getModuleInfo }) {
  const isEntry = (user) => getModuleInfo(user).isEntry;
  if (isEntry(id)) return undefined;
  for (const [name, pattern] of Object.entries(ON_DEMAND)) {
    if (!usersOf(id, getModuleInfo, (user) => pattern.test(user)).some(isEntry)) return name;
  }
  const entries = usersOf(id, getModuleInfo)
    .filter(isEntry)
    .map((entry) => posix.basename(entry, ".js"));
  if (entries.includes("index")) return entries.includes("web") ? "core" : "node";
  if (entries.length === 1) return `only-${entries[0]}`;
  return entries.includes("web") ? "async" : "node-async";
}

/**
 * Rollup reads every import as `chunk.name`. Until then, `chunk` can be a stand-in that replaces itself.
 * @param {string} code
 * @returns {string}
 */
function deferRequires(code) {
  return code.replace(/^const (\S+) = (require\('.*\/([\w-]+)\.cjs'\));$/gm, (line, chunk, call, name) =>
    name in ON_DEMAND ? `let ${chunk} = new Proxy({}, { get: (_, name) => (${chunk} = ${call})[name] });` : line,
  );
}

/**
 * Most of the time of an import goes into scanning the code. Functions and classes keep their names, for stack traces.
 * @param {string} code
 * @returns {Promise<string>}
 */
async function shorten(code) {
  return (await transform(code, { minifyWhitespace: true, minifyIdentifiers: true, lineLimit: 120 })).code;
}

/**
 * Declares those of `HIDDEN_GLOBALS` that a chunk uses.
 * @param {import("rollup").RenderedChunk} chunk
 * @returns {string}
 */
function importGlobals({ modules }) {
  const isUsed = (name) => Object.values(modules).some(({ code }) => code?.includes(name));
  return Object.entries(HIDDEN_GLOBALS)
    .filter(([name]) => isUsed(name))
    .map(([name, home]) => `const ${name} = globalThis.${name} ?? process.getBuiltinModule("${home}").${name};`)
    .join("\n");
}

/**
 * @param {Map<string, string>} modules The JavaScript of each source file, by its path under src/.
 * @param {string[]} entries
 */
export async function writeBundled(modules, entries) {
  const bundle = await rollup({
    input: [...entries.map((entry) => `entry/${entry}.js`), "host/imported-fs.js"],
    treeshake: false,
    onwarn(warning) {
      // A chunk that loads on demand leads back to the one that loads it, which has run by then.
      const isDeferred = Object.keys(ON_DEMAND).some((name) => warning.message.includes(` ${name} -> `));
      if (warning.code !== "CIRCULAR_CHUNK" || !isDeferred) throw new Error(warning.message);
    },
    plugins: [
      {
        name: "modules",
        resolveId(name, importer) {
          const id = name.startsWith(".") ? posix.join(posix.dirname(importer), name) : name;
          return TWINS[id] ?? id;
        },
        load: (id) => modules.get(id).replace(/^module\.exports =/m, "export default"),
        renderChunk: (code, { isEntry }) => (isEntry ? deferRequires(code) : shorten(deferRequires(code))),
      },
    ],
  });
  const { output } = await bundle.write({
    dir: "dist/bundled",
    format: "cjs",
    entryFileNames: "[name].cjs",
    chunkFileNames: "parts/[name].cjs",
    manualChunks: chunkOf,
    onlyExplicitManualChunks: true,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    intro: importGlobals,
    generatedCode: { constBindings: true },
  });
  for (const { name, exports } of output.filter(({ name, isEntry }) => isEntry && entries.includes(name))) {
    const passOn = `export { ${exports.join(", ")} } from "./${name}.cjs";\n`;
    writeFile(`dist/bundled/${name}.js`, passOn);
    // Importing node:fs is slow, so only those who may be Vitest get this form.
    writeFile(`dist/bundled/${name}.mockable.js`, `import "./imported-fs.js";\n${passOn}`);
    // For whoever asks for "browser" but not for "module". Jest follows the path; bundlers swap it by the field "browser".
    if (modules.has(`entry/browser/${name}.js`)) {
      writeFile(`dist/bundled/${name}.browser.js`, `export * from "./${name}.mockable.js";\n`);
    }
  }
  writeFile(
    "dist/bundled/imported-fs.js",
    'import * as fs from "node:fs";\nimport { useImportedFs } from "./imported-fs.cjs";\nuseImportedFs(fs);\n',
  );
}
