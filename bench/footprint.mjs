// What the library costs apart from time in loops: start-up, bundle size and pinned memory.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { input } from "./data.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const evaluate = (node, source, ...flags) =>
  execFileSync(node, [...flags, "--input-type=module", "-e", source], { cwd: root, encoding: "utf8" });

/** @param {string} node */
function importMs(node) {
  const best = [Infinity, Infinity];
  for (let round = 0; round < 20; round++) {
    for (const [index, source] of ["", 'import "layerio"'].entries()) {
      const start = performance.now();
      evaluate(node, source);
      best[index] = Math.min(best[index], performance.now() - start);
    }
  }
  return best[1] - best[0];
}

function bundleBytes() {
  const contents =
    'import { wrapAsync } from "layerio/web"; for await (const line of wrapAsync(await fetch("log"))) console.log(line);';
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
    tsconfigRaw: {},
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

/**
 * The memory that one line in a thousand holds on to, if each is kept as `expression` gives it.
 * @param {string} node
 * @param {string} path
 * @param {"r" | "rb"} mode
 * @param {string} expression
 */
function pinnedMegabytes(node, path, mode, expression) {
  const source = `
    import { lines } from "layerio";
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    const [kept, before] = [[], used()];
    let count = 0;
    for (const line of lines(${JSON.stringify(path)}, { mode: "${mode}" })) if (count++ % 1000 === 0) kept.push(${expression});
    console.log((used() - before) / 1e6, kept.length);`;
  return Number.parseFloat(evaluate(node, source, "--expose-gc"));
}

/**
 * Rows of [what, figure, whether it meets its goal].
 * @param {string} node
 * @returns {Promise<[string, string, boolean][]>}
 */
export async function footprint(node) {
  const { path } = await input("ascii", 1e8);
  const [ms, bytes] = [importMs(node), bundleBytes()];
  const kept = [
    ["r", "line"],
    ["r", "structuredClone(line)"],
    ["rb", "line"],
    ["rb", "line.slice()"],
  ];
  return [
    ['`import "layerio"` adds to the start of Node (goal: 30 ms)', `${ms.toFixed(0)} ms`, ms <= 30],
    [
      "a browser bundle that wraps a `fetch` body as text, minified and gzipped (goal: 30 KB)",
      `${(bytes / 1000).toFixed(1)} KB`,
      bytes <= 30000,
    ],
    ...kept.map(([mode, expression]) => [
      `every 1,000th ${mode === "r" ? "text" : "binary"} line of 100 MB, kept as \`${expression}\``,
      `${pinnedMegabytes(node, path, mode, expression).toFixed(1)} MB`,
      true,
    ]),
  ];
}
