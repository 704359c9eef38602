import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { PassThrough, Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip, gunzipSync } from "node:zlib";
import { parse } from "csv-parse";
import * as sync from "layerio";
import { copy, open, SocketIO, toReadable, toReadableStream, toWritable, toWritableStream, wrap } from "layerio/async";
import { wrapTextAsync } from "layerio/web";
import { describe, expect, test } from "vitest";
import { bytes, bytesOf, collect, contentOf, failure, file, sleep, textOf, using } from "../support/helpers.js";
import { serve, socketPair } from "../support/servers.js";
import { stacks } from "../support/stacks.js";

const clients = { fetch: (url) => fetch(url), "http.get": async (url) => (await once(http.get(url), "response"))[0] };

describe.each([
  ["fetch", clients.fetch, wrap],
  ["http.get", clients["http.get"], wrap],
  ["fetch, through wrapTextAsync,", clients.fetch, wrapTextAsync],
])("a body from %s", (_, get, wrap) => {
  test("ends plainly, again and again", async () => {
    const stream = wrap(await get(await serve((_, response) => response.end("abc\ndef"))));
    await sleep(20);
    for (const line of ["abc\n", "def", "", ""]) expect(await stream.readline()).toBe(line);
    expect(stream.closed).toBe(false);
    await stream.close();
  });

  test("that is cut short is an error, again and again", async () => {
    let cut;
    const stream = wrap(
      await get(
        await serve((_, response) => {
          cut = response;
          response.write("abc\nde");
        }),
      ),
    );
    expect(await stream.readline()).toBe("abc\n");
    cut.destroy();
    for (let tries = 0; tries < 2; tries++) expect(await failure(() => stream.readline())).toBeInstanceOf(Error);
    await stream.close();
  });

  test("is let go by close, which settles a waiting read", async () => {
    let gone;
    const url = await serve((_, response) => {
      gone = once(response, "close");
      response.write("a");
    });
    const stream = wrap(await get(url));
    const waiting = failure(() => stream.readline());
    await stream.close();
    expect((await waiting).code).toBe("ERR_STREAM_CLOSED");
    await gone;
  });
});

describe.each(Object.entries(clients))("a body from %s", (_, get) => {
  test("in Shift_JIS feeds a CSV parser", async () => {
    const rows = Array.from({ length: 3000 }, (_, index) => ["東京", `表\r\n${index}`]);
    const body = sync.encode(rows.map(([city, note]) => `${city},"${note}"\r\n`).join(""), "shift_jis");
    const url = await serve((_, response) =>
      Readable.from(Array.from({ length: 60 }, (_, index) => body.subarray(index * 1001, (index + 1) * 1001))).pipe(
        response,
      ),
    );
    expect(
      await pipeline(toReadable(wrap(await get(url), { encoding: "shift_jis", newline: "" })), parse(), (records) =>
        collect(records),
      ),
    ).toEqual(rows);
  });
});

test("a server reads a request and writes its response", async () => {
  const url = await serve((request, response) =>
    using(wrap(response, "w", { encoding: "latin-1" }), (out) => copy(wrap(request), out)),
  );
  expect(await (await fetch(url, { method: "POST", body: "é" })).arrayBuffer()).toEqual(Uint8Array.of(0xe9).buffer);
});

test.each([
  ["a Node stream", () => Readable.from([bytes("a\r"), bytes("\nb")])],
  ["a file stream", () => fs.createReadStream(file("a\nb"))],
  ["a FileHandle", () => fs.promises.open(file("a\nb"))],
  ["a web stream", () => new Blob(["a\nb"]).stream()],
  ["a Response", () => new Response("a\nb")],
  ["a Blob", () => new Blob(["a\nb"])],
  ["chunks that are arrays", () => Readable.from([[bytes("a"), bytes("\n")], [], [bytes("b")]])],
  ["a Request that has no stream", () => Object.defineProperty(new Response("a\nb"), "body", { value: undefined })],
  ["a BytesIO", () => new sync.BytesIO(bytes("a\nb"))],
  ["a synchronous file", () => sync.open(file("a\nb"), "rb")],
  [
    "an async generator",
    async function* () {
      yield bytes("a\nb");
    },
  ],
])("wrap reads %s", async (_, make) => {
  expect(await using(wrap(await make()), (stream) => collect(stream.lines()))).toEqual(["a", "b"]);
});

test.each([null, 1, "text", {}, new sync.StringIO()])("wrap refuses %o", (source) => {
  expect(() => wrap(source)).toThrow(TypeError);
});

test("a Blob can seek", async () => {
  const stream = wrap(new File(["one\ntwo\n"], "notes.txt"));
  expect([
    stream.name,
    await stream.seek(4),
    await stream.read(),
    await collect(stream.lines({ reverse: true })),
  ]).toEqual(["notes.txt", 4, "two\n", ["two", "one"]]);
});

test("a source that failed before it was read gives its data, then its error", async () => {
  const source = new PassThrough();
  const stream = wrap(source);
  source.write("a\nb");
  await sleep(1);
  source.destroy(new Error("broken"));
  await sleep(10);
  expect([await stream.readline(), (await failure(() => stream.readline())).message]).toEqual(["a\n", "broken"]);
  expect(await failure(() => wrap(new PassThrough().destroy()).read())).toBeInstanceOf(sync.OSError);
  expect(await failure(() => wrap(fs.createReadStream(file())).read())).toBeInstanceOf(sync.FileNotFoundError);
});

test("with closeInner: false, the source goes on where the layer stopped", async () => {
  const source = new PassThrough();
  source.write("head\nBO");
  await using(wrap(source, { closeInner: false }), (stream) => stream.readline());
  expect(textOf(Buffer.concat(await collect(source.end("DY"))))).toBe("BODY");
  const handle = await fs.promises.open(file("head\nBODY"));
  await using(wrap(handle, { closeInner: false }), (stream) => stream.readline());
  expect(await using(handle, () => handle.readFile("utf8"))).toBe("BODY");
});

test("a FileHandle is closed with its layer, and the other way round", async () => {
  const path = file();
  const handle = await fs.promises.open(path, "w");
  await using(wrap(handle, "w"), (stream) => stream.write("a"));
  expect([handle.fd, contentOf(path)]).toEqual([-1, "a"]);
  const other = await fs.promises.open(path);
  const stream = wrap(other);
  await other.close();
  expect((await failure(() => stream.read())).code).toBe("ERR_STREAM_CLOSED");
});

describe("a child process", () => {
  test("is talked to in both directions", async () => {
    const child = spawn("cat");
    const [input, output] = [wrap(child.stdin, "w", { buffering: 1 }), wrap(child.stdout)];
    await input.writeline("ping");
    expect(await output.readline()).toBe("ping\n");
    await input.write("last");
    await input.close();
    await once(child, "exit");
    await sleep(20);
    expect(await output.read()).toBe("last");
  });

  test("that has gone is a broken pipe", async () => {
    const child = spawn("true");
    const input = wrap(child.stdin, "w");
    await once(child, "exit");
    await input.write("lost");
    expect(await failure(() => input.close())).toBeInstanceOf(sync.BrokenPipeError);
  });
});

describe("a socket", () => {
  test("writes while a read waits, and answers after the peer's half-close", async () => {
    const [client, server] = (await socketPair()).map((socket) => wrap(socket, "r+"));
    const answer = client.read();
    await client.write("question");
    await client.closeWrite();
    const question = await server.read();
    await sleep(20);
    await server.write(question.toUpperCase());
    await server.close();
    expect(await answer).toBe("QUESTION");
    await client.close();
  });

  test("is a raw stream, and is destroyed by close", async () => {
    const [client, server] = await socketPair();
    const raw = new SocketIO(client);
    server.write("abc");
    expect([await raw.write(bytes("hi")), textOf(await raw.read(2)), raw.seekable()]).toEqual([2, "ab", false]);
    await raw.close();
    expect(client.destroyed).toBe(true);
  });

  test("that is reset fails both directions", async () => {
    const [client, server] = await socketPair();
    const stream = wrap(client, "r+b");
    server.resetAndDestroy();
    expect((await failure(() => stream.read())).code).toBe("ECONNRESET");
    await stream.write(bytes("lost"));
    expect(await failure(() => stream.close())).toBeInstanceOf(sync.OSError);
  });

  test("carries 20 MB each way at once", async () => {
    const [client, server] = (await socketPair()).map((socket) => wrap(socket, "r+b"));
    const data = Buffer.alloc(2e7, "0123456789a");
    const echoing = copy(server, server).then(() => server.close());
    const [received] = await Promise.all([client.read(), client.write(data).then(() => client.closeWrite()), echoing]);
    expect(data.equals(received)).toBe(true);
    await client.close();
  });
});

describe("backpressure", () => {
  test("a fast source is read only on demand", async () => {
    let produced = 0;
    const stream = wrap(
      new Readable({
        read() {
          produced++;
          this.push(Buffer.alloc(65536, "a\n"));
        },
      }),
    );
    await stream.readline();
    await sleep(30);
    expect(produced).toBeLessThan(5);
    await stream.close();
  });

  test("a slow sink holds up the writer", async () => {
    let [accepted, delivered, lead] = [0, 0, 0];
    const sink = new Writable({
      write: (chunk, _, done) =>
        setTimeout(() => {
          delivered += chunk.length;
          done();
        }, 1),
    });
    await using(wrap(sink, "w"), async (stream) => {
      while (accepted < 5e6) {
        accepted += await stream.write("x".repeat(1000));
        lead = Math.max(lead, accepted - delivered);
      }
    });
    expect([delivered, lead <= 2 * sync.DEFAULT_BUFFER_SIZE, sink.writableFinished]).toEqual([5e6, true, true]);
  });
});

test.each([
  ["write", () => new Writable({ write: (_chunk, _, done) => done(new Error("broken")) })],
  ["final", () => new Writable({ write: (_chunk, _, done) => done(), final: (done) => done(new Error("broken")) })],
  ["a web write", () => new WritableStream({ write: () => Promise.reject(new Error("broken")) })],
  ["a web close", () => new WritableStream({ close: () => Promise.reject(new Error("broken")) })],
])("a sink's failure in %s fails close", async (_, make) => {
  expect((await failure(() => using(wrap(make(), "w"), (stream) => stream.write("a")))).message).toBe("broken");
});

describe.each(stacks)("adapters over the $name stack", (stack) => {
  const content = "é😀\n".repeat(50000);

  test("pipeline() reads, writes and closes", async () => {
    const path = file();
    const [source, target] = [await stack.open(file(content), "rb"), await stack.open(path, "wb")];
    await pipeline(toReadable(source), createGzip(), toWritable(target));
    expect([textOf(gunzipSync(bytesOf(path))), source.closed, target.closed]).toEqual([content, true, true]);
  });

  test("pipeTo() carries text", async () => {
    const path = file();
    const [source, target] = [await stack.open(file(content)), await stack.open(path, "w", { encoding: "utf-16" })];
    await toReadableStream(source).pipeTo(toWritableStream(target));
    expect([sync.decode(bytesOf(path), "utf-16"), source.closed, target.closed]).toEqual([content, true, true]);
  });

  test.each([toReadable, toReadableStream])("%o gives the good text before an error, and closes", async (adapt) => {
    const [source, found] = [await stack.open(file(Buffer.from("ok\n\xff", "latin1"))), []];
    expect((await failure(() => collect(adapt(source), found))).name).toBe("UnicodeDecodeError");
    expect([found.join(""), source.closed]).toEqual(["ok\n", true]);
  });

  test("a failure of the last flush fails pipeline()", async () => {
    const target = stack.wrap(new stack.AwkwardIO(null, { failOn: ({ method }) => method === "write" }), "w");
    expect((await failure(() => pipeline(Readable.from(["a"]), toWritable(target)))).code).toBe("EIO");
  });
});

test("opening a named pipe does not block the event loop", async () => {
  const path = file();
  await once(spawn("mkfifo", [path]), "exit");
  const [reader, writer] = await Promise.all([open(path), sleep(20).then(() => open(path, "w"))]);
  const [text] = await Promise.all([reader.read(), writer.write("x".repeat(1e6)).then(() => writer.close())]);
  expect(text).toHaveLength(1e6);
  await reader.close();
});
