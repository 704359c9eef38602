// Compiles and runs the samples of the manual, and checks its links.
import { existsSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { encode } from "layerio";
import { expect, test } from "vitest";
import { shell } from "../support/child.js";
import { serve } from "../support/servers.js";
import { compile, problemsOf } from "../support/typescript.js";
import { commandFor, newProject, pages, read, writeSamples } from "./samples.js";

const project = newProject();
const samples = pages.flatMap((page) => writeSamples(project, page));

test.each([
  ["Node", false, ["es2023"]],
  ["a browser's worker", true, ["es2023", "webworker"]],
])("the samples for %s compile", (_, isForBrowser, lib) => {
  const paths = samples.filter(({ kind }) => (kind === "browser") === isForBrowser).map(({ path }) => path);
  expect(paths).not.toEqual([]);
  expect(problemsOf(compile(paths, { lib, skipLibCheck: true }))).toBe("");
});

test.each(samples.filter(({ kind }) => !kind))("$name runs", async (sample) => {
  const url = await serve((_, response) => response.end(encode("東京,42\r\n", "cp932")));
  writeFileSync(join(project, "app.log"), "INFO start\nERROR disk full\nINFO done\n");
  const outcome = await shell(`cd "${project}" && ${commandFor(sample, url)} < app.log`);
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
  const entries = ["", "/async", "/struct", "/gzip", "/web", "/testing", "/detect", "/lock"].map(
    (entry) => import(`layerio${entry}`),
  );
  const names = (await Promise.all(entries)).flatMap(Object.keys);
  expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});
