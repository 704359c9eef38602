// The cases for Node, Bun and Deno. Arguments: the test server's origin, and a folder to write in.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import process from "node:process";
import { pipeline } from "node:stream/promises";
import zlib from "node:zlib";
import * as sync from "layerio";
import * as async from "layerio/async";
import { detectEncoding } from "layerio/detect";
import { openGzip, openGzipAsync } from "layerio/gzip";
import { openLocked, openLockedAsync } from "layerio/lock";
import * as web from "layerio/web";
import { collect, failure, runCases, same } from "./checks.mjs";
import { descriptorCases } from "./descriptor-cases.mjs";
import { portableCases } from "./portable-cases.mjs";

const [origin, directory] = process.argv.slice(2);
let fileCount = 0;
const file = () => `${directory}/file${++fileCount}`;
const LINES = Array.from({ length: 200000 }, (_, index) => `line ${index} ${index > 100000 ? "é😀" : ""}`);
const DECOMPRESSORS = { gz: zlib.gunzipSync, zst: zlib.zstdDecompressSync, br: zlib.brotliDecompressSync };

const fileCases = (
  name,
  { open, lines, atomicWrite, readText, writeText, readBytes, openTemporary },
  gzip,
  openLocked,
) => ({
  async [`${name} files`]() {
    const path = file();
    const stream = await open(path, "w+");
    await stream.writelines(LINES.map((line) => `${line}\n`));
    same(
      [await stream.seek(0), await stream.readline(), await stream.write("L"), await stream.tell()],
      [0, "line 0 \n", 1, 9],
    );
    await stream.close();
    same(await collect(lines(path)), LINES.with(1, "Line 1 "));
    same((await collect(lines(path, { mode: "rb", reverse: true }))).length, LINES.length);
  },
  async [`${name} errors`]() {
    same(
      [(await failure(() => open(file()))).name, (await failure(() => open(directory))).name],
      ["FileNotFoundError", "IsADirectoryError"],
    );
  },
  async [`${name} atomicWrite and append`]() {
    const path = file();
    await atomicWrite(path, (stream) => stream.write("a"), { encoding: "utf-16" });
    const stream = await open(path, "a");
    same([await stream.write("b"), await stream.tell(), await stream.close()], [1, 6, null]);
    same(await collect(lines(path)), ["ab"]);
  },
  async [`${name} gzip`]() {
    const path = file();
    for (const mode of ["w", "a"]) {
      const stream = await gzip(path, mode);
      await stream.write(`${LINES.join("\n")}\n`);
      await stream.close();
    }
    fs.appendFileSync(path, Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0, 255, 255));
    const [stream, found] = [await gzip(path), []];
    same([(await failure(() => collect(stream.lines(), found))).name, found], ["BadGzipFile", [...LINES, ...LINES]]);
    await stream.close();
  },
  async [`${name} whole files`]() {
    const path = `${file()}/new/token`;
    await writeText(path, "é\n", { atomic: true, createParents: true, permissions: 0o600 });
    await writeText(path, "b", { append: true });
    same([await readText(path), (await readBytes(path)).length, fs.statSync(path).mode & 0o777], ["é\nb", 4, 0o600]);
  },
  ...Object.fromEntries(
    Object.entries(DECOMPRESSORS).map(([suffix, decompress]) => [
      `${name} compression of .${suffix}`,
      async () => {
        const [path, text, options] = [`${file()}.${suffix}`, `${LINES.join("\n")}\n`, { compression: "auto" }];
        await writeText(path, text, { ...options, level: 1 });
        same(String(decompress(fs.readFileSync(path))), text);
        await writeText(path, "more", { ...options, append: true });
        same(await readText(path, options), `${text}more`);
        fs.truncateSync(path, fs.statSync(path).size >> 1);
        const found = [];
        const error = await failure(() => collect(lines(path, options), found));
        same([error instanceof Error, found.length > 1000, found], [true, true, LINES.slice(0, found.length)]);
      },
    ]),
  ),
  async [`${name} temporary files`]() {
    const stream = await openTemporary("w+", { directory, maxMemory: 10 });
    same([await stream.write("a"), await stream.flush(), stream.path], [1, null, null]);
    await stream.write("é".repeat(100));
    await stream.flush();
    const { path } = stream;
    same([fs.statSync(path).size, await stream.seek(0), await stream.read(2)], [201, 0, "aé"]);
    await stream.close();
    same(fs.existsSync(path), false);
  },
  async [`${name} locks`]() {
    const path = file();
    const flockStatus = () => spawnSync("flock", ["--nonblock", path, "true"]).status;
    const holder = await openLocked(path, "w");
    await holder.write("held");
    same([flockStatus(), (await failure(() => openLocked(path, "w", { wait: false }))).name], [1, "BlockingIOError"]);
    const waiting = openLockedAsync(path);
    await holder.close();
    const next = await waiting;
    same([await next.read(), await next.close(), flockStatus()], ["held", null, 0]);
  },
});

const usedDescriptors = (name, io) =>
  Object.fromEntries(
    Object.entries(descriptorCases(io, fs.mkdtempSync(file()), true)).map(([title, body]) => [
      `${name} ${title}`,
      body,
    ]),
  );

const report = await runCases({
  ...portableCases(origin),
  ...fileCases("sync", sync, openGzip, openLocked),
  ...fileCases("async", async, openGzipAsync, openLockedAsync),
  ...usedDescriptors("sync", sync),
  ...usedDescriptors("async", async),
  "a class is one object in every entry": () =>
    same([web.BytesIO === sync.BytesIO, web.AsyncIOBase === async.AsyncIOBase], [true, true]),
  namereplace: () => same(sync.decode(sync.encode("€", "ascii", "namereplace")), "\\N{EURO SIGN}"),
  detectEncoding() {
    const text = "東京は日本の首都です。たくさんの人が住んでいます。\n".repeat(20);
    same(detectEncoding(sync.encode(text, "cp932")), "cp932");
  },
  async "a child process and pipeline()"() {
    const [child, path] = [spawn("cat"), file()];
    const input = async.wrap(child.stdin, "w");
    const piping = pipeline(async.toReadable(async.wrap(child.stdout)), async.toWritable(await async.open(path, "w")));
    await Promise.all([input.write("é\n"), input.close(), piping]);
    same(fs.readFileSync(path, "utf8"), "é\n");
  },
  async "a socket with half-close"() {
    const server = net.createServer({ allowHalfOpen: true }, async (socket) => {
      const stream = async.wrap(socket, "r+");
      await stream.write((await stream.read()).toUpperCase());
      await stream.close();
    });
    await once(server.listen(0, "127.0.0.1").unref(), "listening");
    const client = async.wrap(net.connect(server.address().port, "127.0.0.1"), "r+");
    same((await Promise.all([client.read(), client.write("hello"), client.closeWrite()]))[0], "HELLO");
    await client.close();
    server.close();
  },
  async follow() {
    const path = file();
    fs.writeFileSync(path, "a\nb");
    const follower = async.follow(path);
    setTimeout(() => fs.appendFileSync(path, "c\n"), 20);
    same([(await follower.next()).value, (await follower.next()).value, follower.position], ["a", "bc", 5]);
    await follower.return();
  },
  stdin: () => same([sync.input(), sync.input()], ["from stdin", null]),
});

// Neither stream is flushed: the report gets out only if exit does that.
sync.print(report.join("\n"));
await async.stdout.writeline("ok output at exit");
