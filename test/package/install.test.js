// Installs the package as users do, and tries it with their tools. It needs the npm registry, and the tools of tools/.
// The git URL sees only what has been committed.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { shell } from "../support/child.js";
import { newDirectory } from "../support/helpers.js";

const TOOLS = resolve("test/package/tools/node_modules");
const NODE = `"${process.execPath}"`;
const INSTALL = "npm install --no-audit --no-fund";
const FILES_OUTPUT = "東京\ntrue\ndone\n";

const run = (folder, command) => shell(`cd "${folder}" && ${command}`);

async function outputOf(folder, command) {
  const { stdout, stderr, code } = await run(folder, command);
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

/** A copy of project/, with `source` installed in it and the tools in the folder above. */
async function newProject(source) {
  const parent = newDirectory();
  symlinkSync(TOOLS, join(parent, "node_modules"));
  const folder = join(parent, "project");
  cpSync("test/package/project", folder, { recursive: true });
  await outputOf(folder, `${INSTALL} "${source}"`);
  return folder;
}

/** Makes one of the repository's packages available in `folder`. */
function linkPackage(folder, name) {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name));
}

let tarball;
let project;
beforeAll(async () => {
  const folder = newDirectory();
  await outputOf(".", `npm pack --pack-destination "${folder}"`);
  tarball = join(folder, readdirSync(folder)[0]);
  project = await newProject(tarball);
}, 900_000);

test.each(["publint --strict", "attw"])("%s finds no fault", (linter) => outputOf(".", `npx ${linter} "${tarball}"`));

describe("Node", () => {
  test.each(["", "--conditions=browser", "--no-experimental-require-module"])(
    "has one copy for import and require, with the flags %j",
    async (flags) => expect(await outputOf(project, `${NODE} ${flags} programs/files.mjs`)).toBe(FILES_OUTPUT),
  );

  test("runs the package from a git URL", async () => {
    const folder = await newProject(`git+${pathToFileURL(".")}`);
    expect(await outputOf(folder, `${NODE} programs/files.mjs`)).toBe(FILES_OUTPUT);
  });

  test("names the command that installs a missing peer", async () => {
    const output = await outputOf(project, `${NODE} programs/optional.mjs`);
    expect(output).toMatch(/^\\N{EURO SIGN}\n.*"npm install jschardet".*\n.*"npm install koffi".*\n$/);
  });

  test("shares errors and layers between two installed copies", async () => {
    cpSync(join(project, "node_modules/layerio"), join(project, "node_modules/other-layerio"), { recursive: true });
    expect(await outputOf(project, `${NODE} programs/two-copies.mjs`)).toBe("done\n");
  });
});

describe("a test runner loads the package, keeps to its mocks and shows what is printed", () => {
  const jest = `${NODE} "${TOOLS}/jest/bin/jest.js"`;
  const jestWithModules = `NODE_OPTIONS=--experimental-vm-modules ${jest} --testMatch "**/*.spec.mjs"`;
  const vitest = `${NODE} "${TOOLS}/vitest/vitest.mjs" run`;
  test.each([
    ["Jest", `${jest} tests/plain`],
    ["Jest under jsdom", `${jest} --env jsdom tests/plain`],
    ["Jest with memfs", `${jest} tests/memfs`],
    ["Jest with ES modules", jestWithModules],
    ["Jest with ES modules under jsdom", `${jestWithModules} --env jsdom`],
    ["ts-jest", `${jest} --preset ts-jest tests/typed`],
    ["Vitest with memfs as the default export", `MOCKED_EXPORTS=default ${vitest}`],
    ["Vitest with memfs as the named exports", `MOCKED_EXPORTS=named ${vitest}`],
    ["Vitest with memfs under jsdom", `MOCKED_EXPORTS=both ${vitest} --environment jsdom`],
  ])("%s", async (_, command) => {
    expect(await outputOf(project, command)).toContain("printed by a test\n");
    expect(existsSync(join(project, "in-memory"))).toBe(false);
  });
});

describe.each(["typescript-5.4", "typescript", "typescript-newest"])("%s compiles", (compiler) => {
  const mixed = ["program.ts", "required.cts", "imported.mts"];
  const hasHelpers = compiler !== "typescript-5.4";
  // The newest compiler has no node10 resolution.
  const classic = compiler === "typescript-newest" ? "bundler" : "node10";
  test.each([
    [{ module: "commonjs", moduleResolution: classic, target: "es2020" }, ["program.ts"]],
    [{ module: "node16", target: "es2020" }, mixed],
    [{ module: "nodenext", target: "es2022", types: ["node"], skipLibCheck: true }, mixed],
    [{ module: "esnext", moduleResolution: "bundler", target: "esnext" }, ["program.ts", hasHelpers && "helpers.ts"]],
  ])("with %j", async (options, files) => {
    const compilerOptions = { strict: true, noEmit: true, types: [], ...options };
    const config = { compilerOptions, files: files.filter(Boolean) };
    writeFileSync(join(project, "types/tsconfig.json"), JSON.stringify(config));
    await outputOf(project, `${NODE} "${TOOLS}/${compiler}/bin/tsc" --project types`);
  });
});

/** Bundles a program of `from` into a new folder, which has no node_modules above it. */
async function bundle(bundler, target, program, from = project) {
  const folder = newDirectory();
  const path = join(folder, target === "esm" ? "bundle.mjs" : "bundle.cjs");
  await outputOf(from, `${NODE} bundle.mjs ${bundler} ${target} programs/${program}.mjs "${path}"`);
  return { folder, path, code: readFileSync(path, "utf8"), output: () => outputOf(folder, `${NODE} "${path}"`) };
}

describe("a one-file bundle", () => {
  test.each([
    ["esbuild", "cjs"],
    ["esbuild", "esm"],
    ["esbuild-with-conditions", "esm"],
    ["webpack", "cjs"],
    ["webpack", "electron"],
  ])("by %s for %s runs alone, and has nothing optional", async (bundler, target) => {
    const { code, output } = await bundle(bundler, target, "files");
    expect(await output()).toBe(FILES_OUTPUT);
    for (const text of [project, "jschardet", "koffi", "SMALL LETTER"]) expect(code.includes(text), text).toBe(false);
  });

  const BUNDLES = [
    ["esbuild", "cjs"],
    ["esbuild", "esm"],
    ["webpack", "cjs"],
  ];
  test.each(BUNDLES)("by %s for %s builds without the peers, and its remedies work", async (bundler, target) => {
    const { folder, output } = await bundle(bundler, target, "optional");
    expect(await output()).toMatch(
      /^LookupError.*"npm install unicode-name".*\n.*install jschardet.*\n.*install koffi/,
    );
    for (const name of ["unicode-name", "jschardet", "koffi"]) linkPackage(folder, name);
    expect(await output()).toBe("\\N{EURO SIGN}\ncp932\nlocked\n");
  });

  test.each(["esbuild", "webpack"])("by %s has jschardet if the program uses it, and never koffi", async (bundler) => {
    const withPeers = await newProject(tarball);
    for (const name of ["jschardet", "koffi"]) linkPackage(withPeers, name);
    expect(await (await bundle(bundler, "cjs", "optional", withPeers)).output()).toMatch(/\ncp932\n.*install koffi/);
    expect((await bundle(bundler, "cjs", "files", withPeers)).code.includes("jschardet")).toBe(false);
  });
});

describe.each(["vite", "webpack", "esbuild", "esbuild-with-conditions"])("a bundle for browsers by %s", (bundler) => {
  test("works with no process, and has no large tables", async () => {
    const { folder, path, code } = await bundle(bundler, "browser", "page");
    const page = `vm.runInNewContext(fs.readFileSync("${path}", "utf8"), { console, Blob, TextDecoder, TextEncoder, AbortSignal, AbortController, ReadableStream, setTimeout })`;
    expect(await outputOf(folder, `${NODE} -e '${page}'`)).toBe('[["a","b"],"é\\n",true]\n');
    expect(code).not.toMatch(/CJK_TABLES|wholeFaults|getBuiltinModule/);
  });

  test("fails to build if it imports open", async () => {
    const command = `${NODE} bundle.mjs ${bundler} browser programs/page-with-files.mjs "${newDirectory()}/page.js"`;
    expect(await run(project, command)).toMatchObject({ code: 1, stderr: expect.stringMatching(/["']open["']/) });
  });
});
