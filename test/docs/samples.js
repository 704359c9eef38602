// The samples of the manual, as files in a project that has the package. `expression; // → value` is an assertion.
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { newDirectory } from "../support/helpers.js";

export const read = (path) => readFileSync(path, "utf8");

export const pages = [
  "README.md",
  ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : [])),
];

export function newProject() {
  const project = newDirectory();
  mkdirSync(join(project, "node_modules"));
  symlinkSync(resolve("."), join(project, "node_modules/layerio"));
  symlinkSync(resolve("node_modules/csv-parse"), join(project, "node_modules/csv-parse"));
  return project;
}

/** The `kind` of a sample is the word after its language: `browser` is not run, and a `program` takes arguments. */
export function writeSamples(project, page) {
  const text = read(page);
  return [...text.matchAll(/^```[jt]s(?: (browser|program))?\n(.*?)^```/gms)].map((match, index) => {
    const [, kind, source] = match;
    const path = join(project, `${page.replace(/\W/g, "-")}-${index + 1}.mts`);
    const checked = source.replace(/^(.+); \/\/ → (.+)$/gm, "deepStrictEqual($1, $2);");
    writeFileSync(path, `import { deepStrictEqual } from "node:assert";\n${checked}`);
    const heading = [...text.slice(0, match.index).matchAll(/^#+ (.+)/gm)].at(-1)[1];
    return { name: `${page}, sample ${index + 1}`, heading, path, kind };
  });
}

/** The shell command that runs a sample, with `url` in place of example.com. */
export function commandFor({ path }, url = "") {
  const script = path.replace(/mts$/, "mjs");
  const source = read(path).replaceAll("https://example.com/", url);
  writeFileSync(script, transformSync(source, { loader: "ts", target: "node20" }).code);
  return `"${process.execPath}" "${script}"`;
}
