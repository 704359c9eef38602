// Compiles and runs the samples of the manual. `expression; // → value` is an assertion, and `js browser` is not run.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { encode } from "layerio";
import { expect, test } from "vitest";
import { shell } from "../support/child.js";
import { newDirectory } from "../support/helpers.js";
import { serve } from "../support/servers.js";
import { compile, problemsOf } from "../support/typescript.js";

const read = (path) => readFileSync(path, "utf8");
const pages = ["README.md", ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : []))];

const project = newDirectory();
mkdirSync(join(project, "node_modules"));
symlinkSync(resolve("."), join(project, "node_modules/layerio"));
symlinkSync(resolve("node_modules/csv-parse"), join(project, "node_modules/csv-parse"));

const samples = pages.flatMap((page) =>
  [...read(page).matchAll(/^```[jt]s( browser)?\n(.*?)^```/gms)].map(([, browser, source], index) => {
    const path = join(project, `${page.replace(/\W/g, "-")}-${index + 1}.mts`);
    const checked = source.replace(/^(.+); \/\/ → (.+)$/gm, "deepStrictEqual($1, $2);");
    writeFileSync(path, `import { deepStrictEqual } from "node:assert";\n${checked}`);
    return { name: `${page}, sample ${index + 1}`, path, browser };
  }),
);

test.each([
  ["Node", undefined, ["es2023"]],
  ["a browser's worker", " browser", ["es2023", "webworker"]],
])("the samples for %s compile", (_, browser, lib) => {
  const paths = samples.filter((sample) => sample.browser === browser).map(({ path }) => path);
  expect(paths).not.toEqual([]);
  expect(problemsOf(compile(paths, { lib, skipLibCheck: true }))).toBe("");
});

test.each(samples.filter(({ browser }) => !browser))("$name runs", async ({ path }) => {
  const url = await serve((_, response) => response.end(encode("東京,42\r\n", "cp932")));
  const source = read(path).replaceAll("https://example.com/", url);
  const script = path.replace(/mts$/, "mjs");
  writeFileSync(script, transformSync(source, { loader: "ts", target: "node20" }).code);
  writeFileSync(join(project, "app.log"), "INFO start\nERROR disk full\nINFO done\n");
  const outcome = await shell(`cd "${project}" && "${process.execPath}" "${script}" < app.log`);
  expect(outcome).toMatchObject({ stderr: "", code: 0 });
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...read(page).matchAll(/]\(([\w./-]*)(?:#([\w-]+))?\)/g)].filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the manual names every export", async () => {
  const manual = pages.map(read).join("\n");
  const entries = ["", "/async", "/struct", "/gzip", "/web", "/testing"].map((entry) => import(`layerio${entry}`));
  const names = (await Promise.all(entries)).flatMap(Object.keys);
  expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});
