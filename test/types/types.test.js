import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, problemsOf } from "../support/typescript.js";

const portable = ["test/types/streams.ts", "test/types/struct.ts"];

test("in a Node project", () => {
  expect(problemsOf(compile([...portable, "test/types/node.ts"], { lib: ["es2023"] }))).toBe("");
});

test("in a bundled project without Node's types", () => {
  const options = { types: [], module: "esnext", moduleResolution: "bundler", exactOptionalPropertyTypes: true };
  expect(problemsOf(compile(portable, options))).toBe("");
});

test("in the examples", () => {
  const examples = readdirSync("examples").flatMap((name) => (name.endsWith(".mjs") ? [`examples/${name}`] : []));
  expect(problemsOf(compile(examples, { checkJs: true, skipLibCheck: true }))).toBe("");
});
