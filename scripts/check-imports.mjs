// Checks that imports point down the layers, form no circle, keep Node out of what browsers load, and respect mocks.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import ts from "typescript";

/** From the top. Folders in one row do not import each other. */
const LAYERS = [
  ["entry"],
  ["install.ts", "follow", "stdio", "remote", "detect"],
  ["files"],
  ["adapters"],
  ["compression", "records", "testing"],
  ["sync", "async"],
  ["engine"],
  ["host"],
  ["codecs"],
  ["support", "path-errors.ts"],
  ["errors.ts"],
  ["brand.ts"],
];
const PORTABLE_ENTRIES = [
  "entry/web.ts",
  "entry/struct.ts",
  "entry/testing.ts",
  "entry/cjk.ts",
  "entry/browser/index.ts",
  "entry/browser/async.ts",
];
const REACHING_FS = /^host\/(file-system|imported-fs|loader|packages)/;

const folderOf = (file) => file.split("/")[0];
const depthOf = (file) => LAYERS.findIndex((row) => row.includes(folderOf(file)));

const problems = [];
const graph = new Map();
const usersOfNode = new Set();
for (const name of readdirSync("src", { recursive: true })) {
  if (!/\.c?ts$/.test(name)) continue;
  const file = name.replaceAll("\\", "/");
  const source = readFileSync(`src/${file}`, "utf8");
  if (depthOf(file) < 0) problems.push(`${file} is in no known layer`);
  if (source.includes("getBuiltinModule")) usersOfNode.add(file);
  if (/\("node:fs(\/promises)?"\)/.test(source) && !REACHING_FS.test(file)) {
    problems.push(`${file} would bypass a mock of node:fs: use fs from host/builtins.ts`);
  }
  const targets = [];
  for (const { fileName } of ts.preProcessFile(source).importedFiles) {
    if (fileName.startsWith(".")) targets.push(posix.join(posix.dirname(file), fileName).replace(/js$/, "ts"));
    else if (fileName !== "#native") usersOfNode.add(file);
  }
  for (const target of targets) {
    const pointsDown = folderOf(target) === folderOf(file) || depthOf(target) > depthOf(file);
    if (!pointsDown) problems.push(`${file} may not import ${target}`);
  }
  graph.set(file, targets);
}

const portable = new Set(PORTABLE_ENTRIES);
for (const file of portable) {
  if (usersOfNode.has(file)) problems.push(`${file} needs Node, but browsers load it`);
  for (const target of graph.get(file) ?? []) portable.add(target);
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
