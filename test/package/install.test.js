// Installs the package as users do. It needs the npm registry, and the git URL sees only what has been committed.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { shell } from "../support/child.js";
import { newDirectory } from "../support/helpers.js";
import { compile, problemsOf } from "../support/typescript.js";

async function outputOf(command) {
  const { stdout, stderr, code } = await shell(command);
  expect(code, stderr).toBe(0);
  return stdout;
}

const USE = `
const out = openGzip("data.gz", "w", { encoding: "cp932", errors: "namereplace" });
out.writeline("東京€");
out.close();
const file = open("data.txt", "w+");
copy(openGzip("data.gz", { encoding: "cp932" }), file);
file.seek(0);
print(file.readline().length, [...lines("data.txt")][0]);`;

const IMPORTS = `import { copy, lines, open, print } from "layerio";\nimport { openGzip } from "layerio/gzip";`;
const REQUIRES = `const { copy, lines, open, print } = require("layerio");\nconst { openGzip } = require("layerio/gzip");`;

const SOURCES = {
  async tarball(folder) {
    await outputOf(`npm pack --pack-destination "${folder}"`);
    return "./layerio-*.tgz";
  },
  "git URL": () => `"git+${pathToFileURL(".")}"`,
};

test.each(Object.keys(SOURCES))("from a %s, import, require and the types work", async (source) => {
  const folder = newDirectory();
  await outputOf(`cd "${folder}" && npm init --yes && npm install ${await SOURCES[source](folder)}`);
  for (const [name, head] of Object.entries({
    "a.mjs": IMPORTS,
    "b.cjs": REQUIRES,
    "c.mts": IMPORTS,
    "d.cts": IMPORTS,
  }))
    writeFileSync(join(folder, name), head + USE);
  for (const name of ["a.mjs", "b.cjs"]) {
    expect(await outputOf(`cd "${folder}" && "${process.execPath}" ${name}`)).toBe("16 東京\\N{EURO SIGN}\n");
  }
  expect(problemsOf(compile([join(folder, "c.mts"), join(folder, "d.cts")], { types: [] }))).toBe("");
});
