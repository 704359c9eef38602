// Files, pipes, the console and atomic writes, on Node for Windows.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join, resolve } from "node:path";
import * as sync from "layerio";
import * as async from "layerio/async";
import { runCases } from "./checks.mjs";
import { descriptorCases } from "./descriptor-cases.mjs";

const folder = fs.mkdtempSync(resolve("files-"));
const contentOf = (path) => fs.readFileSync(path, "utf8");

/** Runs `source` with the exports of `entry` as `io`. `done` gives all that it printed. */
function start(entry, source, options) {
  const program = `import * as io from "${entry}"; import fs from "node:fs"; ${source}`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", program], options);
  let output = "";
  for (const pipe of [child.stdout, child.stderr]) pipe?.setEncoding("utf8").on("data", (text) => (output += text));
  return Object.assign(child, { done: once(child, "close").then(() => output) });
}

/** Runs `source` on a console of its own, types `keys` there, and gives what the screen shows in the end. */
async function onConsole(entry, source, keys) {
  const program = `import * as io from "${entry}"; ${source}`;
  const host = spawn(process.execPath, ["windows-console.mjs", JSON.stringify({ program, keys })], {
    windowsHide: true,
  });
  const [screen, errors] = await Promise.all([host.stdout, host.stderr].map((pipe) => pipe.toArray()));
  return Buffer.concat([...screen, ...errors]).toString();
}

const casesOf = (io, entry) => ({
  ...descriptorCases(io, folder, true),

  async "a piped stdin hands back its read-ahead"() {
    const child = start(
      entry,
      `const [canSeek, line] = [io.stdin.seekable(), await io.stdin.readline()];
      console.log(canSeek, line + Buffer.from(await (await io.stdin.detach()).read()));`,
    );
    child.stdin.end("é\r\nthe rest");
    assert.equal(await child.done, "false é\nthe rest\n");
  },

  async "a megabyte passes through two pipes"() {
    const child = start(entry, "await io.copy(io.stdin.buffer, io.stdout.buffer);");
    const text = "0123456789é\n".repeat(80_000);
    child.stdin.end(text);
    assert.ok((await child.done) === text);
  },

  async "a pipe whose reader has gone is broken"() {
    const child = start(
      entry,
      'try { for (;;) await io.stdout.write("y"); } catch (error) { console.error(error.name); }',
    );
    await once(child.stdout, "data");
    child.stdout.destroy();
    assert.match(await child.done, /^y+BrokenPipeError\n$/);
  },

  async "stdin and stdout may be files that have been used"() {
    const [input, output] = [join(folder, "in"), join(folder, "out")];
    fs.writeFileSync(input, "one\ntwo\n");
    const stdio = [fs.openSync(input, "r"), fs.openSync(output, "w"), "pipe"];
    fs.readSync(stdio[0], Buffer.alloc(4));
    fs.writeSync(stdio[1], "<");
    const source =
      'await io.stdout.write([await io.stdin.tell(), await io.stdout.tell(), await io.stdin.read()].join(" "));';
    assert.equal(await start(entry, source, { stdio }).done, "");
    fs.writeSync(stdio[1], ">");
    for (const fd of stdio.slice(0, 2)) fs.closeSync(fd);
    assert.equal(contentOf(output), "<4 1 two\r\n>");
  },

  async "the console speaks Unicode, and Ctrl-Z ends its input"() {
    const source = `const lines = [await io.stdin.readline(), await io.stdin.read()];
      for (const byte of Buffer.from("café 東京 ")) {
        await io.stdout.buffer.write(Uint8Array.of(byte));
        await io.stdout.flush();
      }
      await io.stdout.writeline(JSON.stringify(lines));`;
    assert.match(await onConsole(entry, source, "Zoë\rЖук\r\x1a\r"), /café 東+京+ \["Zoë\\n","Жук\\n"\]/);
  },

  async "atomicWrite takes a path that is relative to a drive"() {
    const name = `${entry.length}-é.txt`;
    const home = process.cwd();
    process.chdir(folder);
    try {
      for (const text of ["old", "new"]) await io.atomicWrite(folder.slice(0, 2) + name, (file) => file.write(text));
    } finally {
      process.chdir(home);
    }
    assert.equal(contentOf(join(folder, name)), "new");
  },

  async "open and atomicWrite make the folders"() {
    const base = fs.mkdtempSync(join(folder, "parents"));
    await io.writeText(join(base, "a", "b", "c"), "one", { createParents: true });
    await io.writeText(`${base}/d/e/f`, "two", { createParents: true, atomic: true, permissions: 0o600 });
    assert.deepEqual([contentOf(join(base, "a/b/c")), contentOf(join(base, "d/e/f"))], ["one", "two"]);
  },

  async "atomicWrite waits for a program that holds the file, and names the cause if it stays"() {
    const base = fs.mkdtempSync(join(folder, "held"));
    const path = join(base, "file");
    fs.writeFileSync(path, "old");
    const holder = start(
      "node:os",
      `const fd = fs.openSync(${JSON.stringify(path)}); console.log("open");
      process.stdin.on("end", () => fs.closeSync(fd)).resume();`,
    );
    await once(holder.stdout, "data");
    await assert.rejects(async () => io.atomicWrite(path, (file) => file.write("new")), {
      name: "PermissionError",
      message: /the file is open/,
    });
    assert.deepEqual([contentOf(path), fs.readdirSync(base)], ["old", ["file"]]);
    holder.stdin.end();
    await holder.done;
    await io.atomicWrite(path, (file) => file.write("new"));
    assert.equal(contentOf(path), "new");
  },
});

const TIME_OUT = "await io.stdin.readline({ signal: AbortSignal.timeout(100) }).catch((error) => error.name)";

const named = (prefix, cases) => Object.entries(cases).map(([name, body]) => [`${prefix}: ${name}`, body]);

const report = await runCases({
  ...Object.fromEntries([
    ...named("sync", casesOf(sync, "layerio")),
    ...named("async", casesOf(async, "layerio/async")),
  ]),

  async "print and input on the console"() {
    assert.match(await onConsole("layerio", 'io.print("Grüße,", io.input("Name? "))', "Zoë\r"), /Grüße, Zoë/);
  },

  async "a read of a piped stdin can time out, loses nothing, and lets the process end"() {
    const child = start(
      "layerio/async",
      `console.log(${TIME_OUT}); console.log(await io.stdin.readline(), ${TIME_OUT});`,
    );
    await once(child.stdout, "data");
    child.stdin.write("late\n");
    assert.equal(await child.done, "TimeoutError\nlate\n TimeoutError\n");
  },

  async "a read of the console can time out"() {
    assert.match(await onConsole("layerio/async", `await io.stdout.writeline(${TIME_OUT})`, ""), /TimeoutError/);
  },

  async "the last of the overlapping atomic writes stays"() {
    const path = join(folder, "order");
    await Promise.all([..."0123456789"].map((digit) => async.atomicWrite(path, (file) => file.write(digit))));
    assert.equal(contentOf(path), "9");
  },
});
console.log(report.join("\n"));
process.exit(report.every((line) => line.startsWith("ok ")) ? 0 : 1);
