// Checks that imports point down the layers, form no circle, and reach Node only where that is allowed.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import ts from "typescript";

const LAYERS = [
  "entry",
  "node",
  "web",
  "records",
  "testing",
  "async",
  "sync",
  "engine",
  "codecs",
  "support",
  "errors.ts",
];
const mayUseNode = (file) => file.startsWith("node/") || file === "support/native-node.ts";
const depthOf = (file) => LAYERS.indexOf(file.split("/")[0]);

const problems = [];
const graph = new Map();
for (const name of readdirSync("src", { recursive: true })) {
  if (!name.endsWith(".ts")) continue;
  const file = name.replaceAll("\\", "/");
  if (depthOf(file) < 0) problems.push(`${file} is in no known layer`);
  const targets = [];
  for (const { fileName } of ts.preProcessFile(readFileSync(`src/${file}`, "utf8")).importedFiles) {
    if (fileName.startsWith(".")) targets.push(posix.join(posix.dirname(file), fileName).replace(/\.js$/, ".ts"));
    else if (fileName !== "#native" && !mayUseNode(file)) problems.push(`${file} imports ${fileName} outside node/`);
  }
  for (const target of targets) {
    if (depthOf(target) < depthOf(file)) problems.push(`${file} imports upwards: ${target}`);
  }
  graph.set(file, targets);
}

const finished = new Set();
/**
 * @param {string} file
 * @param {string[]} trail
 */
function findCircles(file, trail) {
  if (trail.includes(file)) problems.push(`circle: ${[...trail.slice(trail.indexOf(file)), file].join(" -> ")}`);
  else if (!finished.has(file)) for (const target of graph.get(file) ?? []) findCircles(target, [...trail, file]);
  finished.add(file);
}
for (const file of graph.keys()) findCircles(file, []);

console.log(problems.join("\n") || `imports of ${graph.size} files point down`);
if (problems.length > 0) process.exitCode = 1;
