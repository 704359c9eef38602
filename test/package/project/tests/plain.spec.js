const { mkdtempSync, readdirSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { FOUND, NAMES, useFiles } = require("./cases.cjs");

const entries = { sync: require("layerio"), async: require("layerio/async"), struct: require("layerio/struct") };

test("files", async () => {
  const folder = mkdtempSync("files-");
  expect(await useFiles(entries, folder)).toEqual(FOUND);
  expect(readdirSync(`${folder}/async`).sort()).toEqual(NAMES);
  for (const name of [pathToFileURL(`${folder}/sync/data`), Buffer.from(`${folder}/sync/data`)]) {
    expect(entries.sync.readText(name)).toBe("ab;\x01\x02");
  }
  entries.sync.print("printed by a test");
});
