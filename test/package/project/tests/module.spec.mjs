import { mkdtempSync } from "node:fs";
import * as sync from "layerio";
import * as async from "layerio/async";
import * as struct from "layerio/struct";
import { FOUND, useFiles } from "./cases.cjs";

test("files", async () => {
  expect(await useFiles({ sync, async, struct }, mkdtempSync("files-"))).toEqual(FOUND);
  sync.print("printed by a test");
});
