// What the other side sees when a stream is closed early, half closed, or given up.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { PassThrough, Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { BrokenPipeError } from "layerio";
import { AsyncBufferedRWPair, AsyncTextIOWrapper, open, toWritable, toWritableStream, wrap } from "layerio/async";
import { describe, expect, test } from "vitest";
import { node, shell } from "../support/child.js";
import { bytes, collect, contentOf, failure, file, sleep, textOf, using } from "../support/helpers.js";
import { serve, socketPair } from "../support/servers.js";

const pipes = {
  toWritable: (source, target) => pipeline(source, toWritable(target)),
  toWritableStream: (source, target) => Readable.toWeb(Readable.from(source)).pipeTo(toWritableStream(target)),
};

describe.each(Object.entries(pipes))("%s", (_, pipe) => {
  async function* failing() {
    yield bytes("good");
    await sleep(20);
    throw new Error("broken");
  }

  test("does not turn a failure upstream into a complete response", async () => {
    const url = await serve((_, response) => pipe(failing(), wrap(response, "wb")).catch(() => {}));
    const body = wrap(await fetch(url), "rb");
    expect(textOf(await body.read(4))).toBe("good");
    expect(await failure(() => body.read())).toBeInstanceOf(Error);
  });

  test("leaves a file with all that was accepted", async () => {
    const path = file();
    const target = await open(path, "wb");
    expect((await failure(() => pipe(failing(), target))).message).toBe("broken");
    await expect.poll(() => [target.closed, contentOf(path)]).toEqual([true, "good"]);
  });
});

const chunk = new Uint8Array(1e6);

test.each([
  ["toWritable", (target) => pipeline([chunk, chunk], toWritable(target), { signal: AbortSignal.timeout(30) })],
  [
    "toWritableStream",
    (target) => {
      const writer = toWritableStream(target).getWriter();
      return Promise.all([writer.write(chunk), writer.write(chunk), sleep(30).then(() => writer.abort())]);
    },
  ],
])("%s can be aborted while its sink is stuck", async (_, writeAndAbort) => {
  const sink = new Writable({ write() {} });
  await failure(() => writeAndAbort(wrap(sink, "wb")));
  await expect.poll(() => sink.destroyed, { timeout: 10_000 }).toBe(true);
});

test("closing a socket that has unread input loses no output", async () => {
  const [client, server] = await socketPair();
  const stream = wrap(client, "r+b");
  server.write(Buffer.alloc(300_000));
  await sleep(20);
  await stream.write(new Uint8Array(500_000));
  const [, received] = await Promise.all([stream.close(), sleep(100).then(() => collect(server))]);
  expect([Buffer.concat(received).length, client.destroyed]).toEqual([500_000, true]);
});

test("closing a request that is partly read spares its response", async () => {
  const url = await serve(async (request, response) => response.end(await using(wrap(request), (s) => s.readline())));
  expect(await (await fetch(url, { method: "POST", body: `first\n${"x".repeat(1e6)}` })).text()).toBe("first\n");
});

test.each([
  ["a stream that has ended", () => new PassThrough().end("head\nBODY")],
  ["a stream of objects", () => Readable.from([Buffer.from("head\nBODY")])],
])("closeInner: false hands read-ahead back to %s", async (_, make) => {
  const source = make();
  await using(wrap(source, { closeInner: false }), (stream) => stream.readline().then(() => sleep(10)));
  expect(textOf(Buffer.concat(await collect(source)))).toBe("BODY");
});

describe("closeWrite", () => {
  test.each(["r+", "w", "r+b", "wb"])("takes its turn, and later writes fail at once (%s)", async (mode) => {
    const [client, server] = await socketPair();
    const stream = wrap(client, mode);
    const write = (text) => stream.write(mode.includes("b") ? bytes(text) : text);
    const calls = await Promise.allSettled([write("a"), stream.closeWrite(), write("b"), stream.close()]);
    expect(calls.map(({ reason }) => reason)).toEqual([undefined, undefined, expect.any(BrokenPipeError), undefined]);
    expect(textOf(Buffer.concat(await collect(server)))).toBe("a");
  });

  test("ends one of two pipes", async () => {
    const child = spawn("cat");
    const stream = new AsyncTextIOWrapper(new AsyncBufferedRWPair(wrap(child.stdout, "rb"), wrap(child.stdin, "wb")));
    await stream.write("é");
    await stream.closeWrite();
    expect([await stream.read(), await stream.close(), stream.closed]).toEqual(["é", undefined, true]);
    if (child.exitCode === null) await once(child, "exit");
  });
});

test("an aborted open of a named pipe lets the process end", async () => {
  const path = file();
  execFileSync("mkfifo", [path]);
  const source = `await io.open("${path}", { signal: AbortSignal.timeout(50) }).catch(({ name }) => console.log(name));`;
  expect(await shell(node("layerio/async", source))).toEqual({ code: 0, stdout: "TimeoutError\n", stderr: "" });
});

test("raw writes that process.exit() cuts off are reported", async () => {
  const source = `
    const raw = await io.open("${file()}", "wb", { buffering: 0 });
    raw.write(Buffer.from("a"));
    raw.write(Buffer.from("b"));
    process.exit(0);`;
  expect(await shell(node("layerio/async", source))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("may be lost"),
  });
});

test.each(["new PassThrough()", "{ readinto: () => new Promise(() => {}) }"])(
  "aborted reads of a silent %s leave nothing behind",
  async (silent) => {
    const source = `
      import { PassThrough } from "node:stream";
      const stream = io.wrap(${silent}, "rb");
      async function usedAfter(rounds) {
        while (rounds--) {
          const controller = new AbortController();
          const read = stream.read(1, { signal: controller.signal }).catch(() => {});
          await null;
          controller.abort();
          await read;
        }
        await new Promise((resolve) => setTimeout(resolve, 10));
        return gc(), gc(), process.memoryUsage().heapUsed;
      }
      console.log(-(await usedAfter(2000)) + (await usedAfter(5000)) < 1e6);`;
    expect((await shell(node("layerio/async", source, "--expose-gc"))).stdout).toBe("true\n");
  },
);

test("closing the clone of a response does not wait for the original", async () => {
  const response = new Response(new ReadableStream({ pull: (controller) => controller.enqueue(bytes("line\n")) }));
  expect(await using(wrap(response.clone()), (clone) => clone.readline())).toBe("line\n");
  expect(await using(wrap(response), (original) => original.readline())).toBe("line\n");
});

test("a close that waits for a generator's clean-up can be aborted", async () => {
  async function* source() {
    try {
      yield bytes("a");
    } finally {
      await new Promise(() => {});
    }
  }
  const stream = wrap(source());
  await stream.read(1);
  expect((await failure(() => stream.close({ signal: AbortSignal.timeout(1) }))).name).toBe("TimeoutError");
});

test("a reset that arrives together with data is no clean end", async () => {
  const [client, server] = await socketPair();
  const stream = wrap(client);
  server.write("half");
  server.resetAndDestroy();
  expect((await failure(() => stream.read())).code).toBe("ECONNRESET");
});

test.each(["r+", "w"])("close tells of a peer that had left before the output came (%s)", async (mode) => {
  const [client, server] = await socketPair();
  const stream = wrap(client, mode);
  await once(server.destroy(), "close");
  await stream.write("lost");
  expect(await failure(() => stream.close())).toBeInstanceOf(BrokenPipeError);
});

test("close tells of a reset that answers our end", async () => {
  const [client, server] = await socketPair();
  const stream = wrap(client, "r+");
  await stream.write("lost");
  await stream.closeWrite();
  server.resetAndDestroy();
  expect((await failure(() => stream.close())).code).toBe("ECONNRESET");
});
