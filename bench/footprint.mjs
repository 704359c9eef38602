// What the library costs apart from time in loops: start-up, bundle size and pinned memory.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fetchBundle } from "./bundle.mjs";
import { DIRECTORY, input } from "./data.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const evaluate = (node, source, ...flags) =>
  execFileSync(node, [...flags, "--input-type=module", "-e", source], { cwd: root, encoding: "utf8" });

/**
 * How much longer a program file takes if it imports the installed package than if it is empty.
 * @param {string} node
 * @param {string} entry
 */
function importMs(node, entry) {
  const project = mkdtempSync(join(DIRECTORY, "project-"));
  mkdirSync(join(project, "node_modules"));
  symlinkSync(root, join(project, "node_modules/layerio"), "junction");
  const programs = ["", `import "${entry}";`].map((source, index) => {
    const path = join(project, `${index}.mjs`);
    writeFileSync(path, source);
    return { path, bestMs: Infinity };
  });
  for (let round = 0; round < 40; round++) {
    for (const program of programs) {
      const start = performance.now();
      execFileSync(node, [program.path]);
      program.bestMs = Math.min(program.bestMs, performance.now() - start);
    }
  }
  rmSync(project, { recursive: true });
  return programs[1].bestMs - programs[0].bestMs;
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
 * Rows of [what, figure].
 * @param {string} node
 * @returns {Promise<[string, string][]>}
 */
export async function footprint(node) {
  const { path } = await input("ascii", 1e8);
  const kept = [
    ["r", "line"],
    ["r", "structuredClone([line])[0]"],
    ["rb", "line"],
    ["rb", "line.slice()"],
  ];
  return [
    ...["layerio", "layerio/gzip"].map((entry) => [`\`import "${entry}"\``, `${importMs(node, entry).toFixed(0)} ms`]),
    ...["wrapTextAsync", "wrapAsync"].map((wrap) => [
      `a browser bundle that reads a \`fetch\` body with \`${wrap}\``,
      `${(fetchBundle(wrap).gzippedBytes / 1000).toFixed(1)} KB`,
    ]),
    ...kept.map(([mode, expression]) => [
      `every 1,000th ${mode === "r" ? "text" : "binary"} line of 100 MB, kept as \`${expression}\``,
      `${pinnedMegabytes(node, path, mode, expression).toFixed(1)} MB`,
    ]),
  ];
}
