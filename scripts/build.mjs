// Builds dist/ twice over. Node takes about a millisecond to load each ES module, so it gets a few large ones.
// Bundlers and browsers get one module for each source file, so that they can leave out what is not used.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, posix, relative } from "node:path";
import { build } from "esbuild";

const common = { format: "esm", platform: "neutral", target: "es2022", logLevel: "warning" };
const sources = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => `src/${file.replaceAll("\\", "/")}`);

/** Has `change` rewrite each source file whose path matches `filter`. */
const rewriting = (filter, change) => ({
  name: "rewrite",
  setup: ({ onLoad }) =>
    onLoad({ filter }, ({ path }) => ({ loader: "ts", contents: change(readFileSync(path, "utf8"), path) })),
});

/** esbuild makes a chunk for each set of entries that share code, so entries that reach the same code get few. */
function reachingAll(source, path) {
  const needsNode = source.includes("/node/");
  const others = ["web", ...(needsNode ? ["index", "async"] : [])].filter((name) => `${name}.ts` !== basename(path));
  return source + others.map((name) => `\nimport "./${name}.js";`).join("");
}

function withPortablePrimitives(source, path) {
  const target = relative(dirname(path), "src/support/native-portable.js").replaceAll("\\", "/");
  return source.replace('"#native"', `"./${posix.normalize(target)}"`);
}

rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({
    ...common,
    entryPoints: sources.filter((file) => /\/entry\/|\/native-/.test(file)),
    entryNames: "[name]",
    outdir: "dist/bundled",
    bundle: true,
    splitting: true,
    ignoreAnnotations: true,
    external: ["#native", "node:*", "minizlib", "unicode-name"],
    plugins: [rewriting(/[\\/]src[\\/]entry[\\/]\w+\.ts$/, reachingAll)],
  }),
  build({
    ...common,
    entryPoints: sources,
    outdir: "dist/modules",
    plugins: [rewriting(/\.ts$/, withPortablePrimitives)],
  }),
]);

if (!process.argv.includes("--no-types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--emitDeclarationOnly"], { stdio: "inherit" });
}
