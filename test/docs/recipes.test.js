// Runs the recipes that are whole programs, as they stand in the manual.
import { createHash, randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { encode } from "layerio";
import { expect, test } from "vitest";
import { shell } from "../support/child.js";
import { bytes, bytesOf, contentOf, file } from "../support/helpers.js";
import { serve } from "../support/servers.js";
import { commandFor, newProject, writeSamples } from "./samples.js";

const programs = writeSamples(newProject(), "docs/recipes.md").filter(({ kind }) => kind === "program");
const recipe = (title) => commandFor(programs.find(({ heading }) => heading.startsWith(title)));

const RECORDS = '{"level":"info"}\n\n{"level":"error","text":"é"}\n';

test.each([
  ["a plain file", bytes(RECORDS), "RUN FILE"],
  ["a compressed file", gzipSync(RECORDS), "RUN FILE"],
  ["a pipe", gzipSync(RECORDS), "cat FILE | RUN"],
])("JSON Lines are filtered from %s", async (_, content, form) => {
  const { stdout, stderr } = await shell(form.replace("RUN", recipe("Filter JSON")).replace("FILE", file(content)));
  expect(stdout).toBe('{"level":"error","text":"é"}\n');
  expect(stderr.split("\r").at(-1)).toMatch(new RegExp(`^${content.length} of (${content.length}|\\?) bytes$`));
});

test("an HTTP body is read in its charset, unless its status is a failure", async () => {
  const url = await serve((request, response) => {
    response.writeHead(request.url === "/" ? 200 : 500, { "content-type": "text/csv; charset=shift_jis" });
    response.end(encode("東京,①\r\n", "cp932"));
  });
  const run = recipe("Read an HTTP");
  const [good, bad] = await Promise.all([shell(`${run} ${url}`), shell(`${run} ${url}broken`)]);
  expect(good).toEqual({ stdout: "東京,①\n", stderr: "", code: 0 });
  expect(bad).toEqual({ stdout: "", stderr: expect.stringContaining("answered 500"), code: 1 });
});

test("a CSV is converted with its line ends as they were", async () => {
  const text = '番号,備考\r\n①,"東京の天気は\n晴れのち曇りです\r明日は雨でしょう"\r\n';
  const target = file();
  expect((await shell(`${recipe("Convert a CSV")} ${file(encode(text, "cp932"))} ${target}`)).stderr).toBe("");
  expect(contentOf(target)).toBe(`\ufeff${text}`);
});

test("a copy comes with its hash", async () => {
  const [content, target] = [randomBytes(3e6), file()];
  const { stdout } = await shell(`${recipe("Hash while")} ${file(content)} ${target}`);
  expect([stdout, content.equals(bytesOf(target))]).toEqual([
    `${createHash("sha256").update(content).digest("hex")}\n`,
    true,
  ]);
});

test("a counter is updated by several processes", async () => {
  const path = file();
  const command = `${recipe("Update a counter")} ${path}`;
  await Promise.all([1, 2, 3, 4].map(() => shell(command)));
  expect(contentOf(path)).toBe("4");
});

test("an archive is listed from a pipe, and a cut one fails", async () => {
  const members = Object.entries({ "a.txt": 3, empty: 0, "dir/é.bin": 200_000 }).map(([name, size]) => {
    const member = Buffer.alloc(512 + Math.ceil(size / 512) * 512).fill(randomBytes(size + 1), 512, 512 + size);
    member.write(name);
    member.write(size.toString(8).padStart(11, "0"), 124);
    return member;
  });
  const archive = gzipSync(Buffer.concat([...members, Buffer.alloc(1024)]));
  const run = recipe("List a");
  const [whole, cut] = await Promise.all(
    [archive, archive.subarray(0, -4)].map((data) => shell(`cat ${file(data)} | ${run}`)),
  );
  expect(whole).toEqual({ stdout: "a.txt 3\nempty 0\ndir/é.bin 200000\n", stderr: "", code: 0 });
  expect(cut.code).toBe(1);
});
