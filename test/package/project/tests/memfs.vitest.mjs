import * as sync from "layerio";
import * as async from "layerio/async";
import * as struct from "layerio/struct";
import { vol } from "memfs";
import { expect, test, vi } from "vitest";
import { FOUND, NAMES, useFiles } from "./cases.cjs";

vi.mock("node:fs", async () => {
  const { fs } = await import("memfs");
  return { default: { default: fs }, named: { ...fs }, both: { ...fs, default: fs } }[process.env.MOCKED_EXPORTS];
});

test("files in memory", async () => {
  const folder = `${process.cwd()}/in-memory`;
  expect(await useFiles({ sync, async, struct }, folder)).toEqual(FOUND);
  expect(vol.readdirSync(`${folder}/async`).sort()).toEqual(NAMES);
  sync.print("printed by a test");
});
