jest.mock("node:fs", () => require("memfs").fs);

const { vol } = require("memfs");
const { FOUND, NAMES, useFiles } = require("./cases.cjs");

const entries = { sync: require("layerio"), async: require("layerio/async"), struct: require("layerio/struct") };

test("files in memory", async () => {
  const folder = `${process.cwd()}/in-memory`;
  expect(await useFiles(entries, folder)).toEqual(FOUND);
  expect(vol.readdirSync(`${folder}/async`).sort()).toEqual(NAMES);
  entries.sync.print("printed by a test");
});
