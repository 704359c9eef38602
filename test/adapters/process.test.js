// Endings that show only in a process of their own: the standard streams, named pipes, and what keeps it alive.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { node, shell, start } from "../support/child.js";
import { collect, file, runs } from "../support/helpers.js";

const program = (source) => node("layerio/async", source);

/** `source` in a worker, whose standard streams are those of the process. */
const inWorker = (source) =>
  program(`
    import { Worker } from "node:worker_threads";
    const worker = new Worker(${JSON.stringify(`import("layerio/async").then(async (io) => { ${source} })`)}, {
      eval: true,
      execArgv: [],
      stdin: true,
    });
    process.stdin.pipe(worker.stdin);
    worker.on("exit", () => process.stdin.destroy());`);

describe.each([
  ["the main thread", program, [true, false]],
  // Node has no way to stop reading a worker's stdin, but to end it.
  ["a worker", inWorker, [true]],
])("the standard streams of %s", (_, command, owned) => {
  test("stay open after a close and after an abort, and gather no listeners", async () => {
    const source = `
      const input = await io.wrap(process.stdin).read();
      for (const target of [process.stdout, process.stderr]) {
        for (let round = 0; round < 12; round++) {
          const stream = io.wrap(target, "w");
          await stream.write(input);
          await stream.flush();
          await stream.close(round % 2 ? { signal: AbortSignal.abort() } : {}).catch(() => {});
        }
        target.write("!");
      }`;
    const expected = `${"a".repeat(12)}!`;
    expect(await shell(`printf a | ${command(source)}`)).toEqual({ code: 0, stdout: expected, stderr: expected });
  });

  test.each(owned)("let it end while stdin is open (closeInner: %s)", async (closeInner) => {
    const child = start(
      command(`
        const input = io.wrap(process.stdin, { closeInner: ${closeInner} });
        console.log(await input.readline(), await input.read({ signal: AbortSignal.timeout(5) }).catch((e) => e.name));
        await input.close();`),
    );
    onTestFinished(() => child.stdin.end());
    child.stdin.write("a\n");
    expect(await child.done).toEqual({ code: 0, stdout: "a\n TimeoutError\n", stderr: "" });
  });
});

test("stdout whose reader has gone is a broken pipe", async () => {
  const source = `
    const output = io.wrap(process.stdout, "wb");
    const fill = async () => { for (;;) await output.write(new Uint8Array(1e5)); };
    for (const call of [fill, () => output.close()]) await call().catch(({ name }) => console.error(name));`;
  expect((await shell(`${program(source)} | true`)).stderr).toBe("BrokenPipeError\nBrokenPipeError\n");
});

test("a destroyed toWritable lets go of a named pipe whose reader is stuck", async () => {
  const path = file();
  execFileSync("mkfifo", [path]);
  const source = `
    import { once } from "node:events";
    fs.openSync("${path}", fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    for (const [mode, data, method] of [["wb", Buffer.alloc(1e6), "write"], ["w", "a", "end"]]) {
      const target = await io.open("${path}", mode);
      const sink = io.toWritable(target);
      sink[method](data);
      setTimeout(() => sink.destroy(), 20);
      await once(sink, "close");
      console.log(target.closed);
    }`;
  expect(await shell(program(source))).toEqual({ code: 0, stdout: "true\ntrue\n", stderr: "" });
});

test("a process ends after close, though the peer neither reads nor ends, and the output still arrives", async () => {
  const server = net.createServer({ allowHalfOpen: true, pauseOnConnect: true }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  const source = `
    import net from "node:net";
    const stream = io.wrap(net.connect(${server.address().port}, "127.0.0.1"), "r+b");
    await stream.write(new Uint8Array(40_000));
    await stream.close();
    process.on("exit", () => console.log(performance.now() < 25_000));`;
  const [[peer], outcome] = await Promise.all([once(server, "connection"), shell(program(source))]);
  expect(outcome).toEqual({ code: 0, stdout: "true\n", stderr: "" });
  expect(Buffer.concat(await collect(peer))).toHaveLength(40_000);
});

test("a short run of connections with random endings shows no silent loss, hang or leak", async () => {
  const soak = fileURLToPath(new URL("soak.mjs", import.meta.url));
  expect(await shell(`"${process.execPath}" --expose-gc "${soak}" 150 ${runs(1).seed}`)).toMatchObject({
    stdout: expect.stringMatching(/^150 connections.*: 0 problems\n$/),
    stderr: "",
    code: 0,
  });
});
