import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { node, shell, start } from "../support/child.js";
import { bytesOf, contentOf, file, hex, newDirectory, textOf } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const linux = test.runIf(process.platform === "linux");
const ENDINGS = [
  ["a normal exit", "", 0],
  ["process.exit()", "process.exit(3)", 3],
  ["an uncaught error", 'setTimeout(() => { throw new Error("late") })', 1],
  ["an unhandled rejection", 'Promise.reject(new Error("late"))', 1],
];

describe.each(stacks)("$name", ({ name, entry }) => {
  const run = (source, flags, env) => shell(node(entry, source, flags), env);

  test.each(ENDINGS)("open streams are flushed, outermost first, at %s", async (_, ending, code) => {
    const [plain, shifted, zipped] = [file(), file(), file()];
    const result = await run(`
      import { openGzip, openGzipAsync } from "layerio/gzip";
      await (await io.open("${plain}", "w")).write("plain");
      await (await io.open("${shifted}", "w", { encoding: "iso2022_jp" })).write("あ");
      await (await ${name === "sync" ? "openGzip" : "openGzipAsync"}("${zipped}", "w")).write("zipped");
      await io.stdout.write("out");
      ${ending}`);
    expect(result).toMatchObject({ code, stdout: "out", stderr: expect.not.stringContaining("layerio:") });
    expect([contentOf(plain), bytesOf(shifted), textOf(gunzipSync(bytesOf(zipped)))]).toEqual([
      "plain",
      hex("1b2442 2422 1b2842"),
      "zipped",
    ]);
  });

  test("what a later exit listener writes gets out too", async () => {
    const path = file();
    const result = await run(`
      const log = await io.open("${path}", "w");
      await log.write("early,");
      process.on("exit", () => { log.write("late"); io.stdout.write("bye"); });`);
    expect([result, contentOf(path)]).toEqual([{ code: 0, stdout: "bye", stderr: "" }, "early,late"]);
  });

  linux.each(ENDINGS.slice(0, 2))("a full disk at %s is reported once, and fails the process", async (_, ending) => {
    const path = file();
    const result = await run(`
      for (const path of ["${path}", "/dev/full"]) await (await io.open(path, "w")).write("data");
      ${ending.replace("3", "0")}`);
    expect([result.code, contentOf(path)]).toEqual([1, "data"]);
    expect(result.stderr).toMatch(/^layerio: [^\n]*\/dev\/full[^\n]*ENOSPC[^\n]*\n$/);
  });

  linux("a full disk fails close, and exit has nothing to add", async () => {
    const result = await run(`
      const stream = await io.open("/dev/full", "w");
      await stream.write("data");
      try { await stream.close(); } catch (error) { console.log(error.code, stream.closed); }`);
    expect(result).toEqual({ code: 0, stdout: "ENOSPC true\n", stderr: "" });
  });

  test.each([
    ["", "SIGTERM", ""],
    ['process.on("SIGTERM", () => process.exit(143));', 143, "data"],
  ])("a signal loses buffered output unless it is turned into an exit: %j", async (handler, code, content) => {
    const path = file();
    const source = `${handler}
      await (await io.open("${path}", "w")).write("data");
      setTimeout(() => {}, 60_000);
      process.kill(process.pid, "SIGTERM");`;
    expect([(await shell(`exec ${node(entry, source)}`)).code, contentOf(path)]).toEqual([code, content]);
  });

  test("importing installs no signal handler", async () => {
    expect((await run("console.log(process.eventNames().filter((name) => /^SIG/.test(String(name))))")).stdout).toBe(
      "[]\n",
    );
  });

  test("four appenders, two of them threads, keep their lines whole", async () => {
    const path = file();
    const body = `async (io, letter) => {
      const log = await io.open("${path}", "a", { buffering: 1000 });
      for (let index = 0; index < 20000; index++) await log.writeline(letter.repeat(1 + (index % 90)) + ";");
    }`;
    const thread = (letter) =>
      `new Worker(${JSON.stringify(`import("${entry}").then((io) => (${body})(io, "${letter}"))`)}, { eval: true });`;
    const programs = [
      `await (${body})(io, "a")`,
      `await (${body})(io, "é")`,
      `import { Worker } from "node:worker_threads"; ${thread("c")} ${thread("😀")}`,
    ];
    for (const result of await Promise.all(programs.map((source) => run(source))))
      expect(result).toMatchObject({ code: 0, stderr: "" });
    const lines = contentOf(path).split("\n").slice(0, -1);
    expect([lines.length, lines.filter((line) => !/^(.)\1*;$/u.test(line))]).toEqual([80000, []]);
  });

  test("a kill in the middle of atomicWrite leaves the old file whole", async () => {
    const path = file("old");
    const child = start(
      `exec ${node(
        entry,
        `
      await io.atomicWrite("${path}", (stream) => {
        stream.write("new".repeat(1e6));
        setTimeout(() => fs.writeSync(1, "writing"), 50);
        if (${name === "async"}) return new Promise(() => setInterval(() => {}, 1000));
        fs.writeSync(1, "writing");
        for (;;);
      });`,
      )}`,
    );
    await once(child.stdout, "data");
    child.kill("SIGKILL");
    expect([(await child.done).code, contentOf(path)]).toEqual(["SIGKILL", "old"]);
  });

  test("an exit in the middle of atomicWrite leaves nothing behind", async () => {
    const directory = newDirectory();
    await run(`await io.atomicWrite("${join(directory, "file")}", (stream) => process.exit(0))`);
    expect(readdirSync(directory)).toEqual([]);
  });

  test("a missing encoding is pointed out on request", async () => {
    const source = `await (await io.open("${file("")}", { encoding: "utf-8" })).close(); await (await io.open("${file("")}")).close();`;
    expect((await run(source)).stderr).toBe("");
    expect(
      (await run(source, "", { LAYERIO_WARN_DEFAULT_ENCODING: "1" })).stderr.match(/EncodingWarning/g),
    ).toHaveLength(1);
  });
});

test("long UTF-8 is decoded and cut into lines without WebAssembly too", async () => {
  const source = 'console.log(String([...io.wrap(Buffer.from("é中😀\\n".repeat(2000))).lines()]));';
  expect((await shell(node("layerio", source, "--jitless"))).stdout).toBe(`${Array(2000).fill("é中😀")}\n`);
});

test("textEncoding names the default, and warns on request", async () => {
  const result = await shell(node("layerio", 'io.print(io.textEncoding("cp437"), io.textEncoding(null))'), {
    LAYERIO_WARN_DEFAULT_ENCODING: "1",
  });
  expect([result.stdout, result.stderr.match(/EncodingWarning/g).length]).toEqual(["cp437 utf-8\n", 1]);
});

test("output that process.exit() cannot wait for is reported", async () => {
  const result = await shell(
    node("layerio/async", 'await io.wrap(new WritableStream(), "w").write("x"); process.exit(0);'),
  );
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^layerio: .*Await close\(\) or flush\(\) first\n$/),
  });
});

test("async writes that nobody awaits get out at a normal exit", async () => {
  const path = file();
  await shell(
    node(
      "layerio/async",
      `const out = await io.open("${path}", "w"); for (let i = 0; i < 5e4; i++) out.writeline("line");`,
    ),
  );
  expect(contentOf(path)).toBe("line\n".repeat(5e4));
});
