// The endings that only HTTP has.
import { EventEmitter, once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import net from "node:net";
import { wrap } from "layerio/async";
import { describe, expect, onTestFinished, test } from "vitest";
import { bytes, collect, failure, textOf } from "../support/helpers.js";
import { serve } from "../support/servers.js";

const ABORTED = { signal: AbortSignal.abort() };
const closing = (emitter) => new Promise((resolve) => emitter.once("close", resolve));

async function send(sink, text) {
  const stream = wrap(sink, "w");
  await stream.write(text);
  await stream.close();
}

describe("HTTP/1", () => {
  /** Sends `text` as it is, and gives the client's socket and the first `count` responses that the server owes. */
  async function ask(text, count = 1) {
    const [responses, events] = [[], new EventEmitter()];
    const url = await serve((_, response) => responses.push(response) === count && events.emit("asked"));
    const client = net.connect(new URL(url).port, "127.0.0.1").on("error", () => {});
    client.write(text);
    await once(events, "asked");
    return [client, ...responses];
  }

  const GET = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";

  test("pipelined responses arrive in order, whichever is written first", async () => {
    const [client, ...responses] = await ask(GET.repeat(3), 3);
    await Promise.all([2, 1, 0].map((index) => send(responses[index], `body${index}`)));
    client.end();
    expect(
      Buffer.concat(await collect(client))
        .toString()
        .match(/body\d/g),
    ).toEqual(["body0", "body1", "body2"]);
  });

  test("pipelined responses that wait for their turn fail when the client leaves", async () => {
    const [client, , ...waiting] = await ask(GET.repeat(15), 15);
    const before = waiting[0].req.socket.listenerCount("close");
    const failures = waiting.map((response) => failure(() => send(response, "body")));
    expect(waiting[0].req.socket.listenerCount("close")).toBe(before + 1);
    client.destroy();
    for (const error of await Promise.all(failures)) expect(error.code).toMatch(/EPIPE|ECONNRESET/);
  });

  test("an aborted response that has no framing is reset", async () => {
    const [client, response] = await ask("GET / HTTP/1.0\r\n\r\n");
    const stream = wrap(response, "w");
    await stream.write("half");
    await stream.flush();
    await failure(() => stream.close(ABORTED));
    expect((await failure(() => wrap(client).read())).code).toBe("ECONNRESET");
  });

  test.each([
    ["end", "half"],
    ["resetAndDestroy", undefined],
  ])("a response that has no framing, after %s(), reads as %s", async (method, expected) => {
    let socket;
    const url = await serve((request) => {
      socket = request.socket;
      socket.write("HTTP/1.0 200 OK\r\n\r\nfirst\nhalf");
    });
    const request = http.get(url).on("error", () => {});
    const body = wrap((await once(request, "response"))[0]);
    await body.readline();
    socket[method]();
    expect(await body.read().catch(() => {})).toBe(expected);
  });

  test("a client may leave once it has the length that was announced", async () => {
    const [client, response] = await ask(GET);
    const stream = wrap(response.setHeader("content-length", 3), "w");
    await stream.write("abc");
    await stream.flush();
    client.destroy();
    await closing(response);
    await expect(stream.close()).resolves.toBeUndefined();
  });

  test("a request that Node dropped after the response does not read as empty", async () => {
    const [client, response] = await ask("POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 4\r\n\r\n");
    await once(response.end(), "finish");
    client.write("body");
    expect((await failure(() => wrap(response.req).read())).message).toMatch("incomplete");
  });

  test.each([4, 200_000])("a request of %i bytes can be read after its response, if wrapped before", async (size) => {
    const events = new EventEmitter();
    const url = await serve(async (request, response) => {
      await null;
      const body = wrap(request);
      await send(response, "accepted");
      events.emit("answered", body);
    });
    const client = net.connect(new URL(url).port, "127.0.0.1").on("error", () => {});
    client.write(`POST / HTTP/1.1\r\nHost: a\r\nContent-Length: ${size}\r\n\r\n${"x".repeat(size)}`);
    const [body] = await once(events, "answered");
    expect(await body.read()).toHaveLength(size);
  });

  test("closing a response that has all arrived leaves its connection for the next request", async () => {
    const url = await serve((request, response) => response.end(`${request.socket.remotePort}\nrest`));
    const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
    const ports = new Set();
    for (let round = 0; round < 3; round++) {
      const body = wrap((await once(http.get(url, { agent }), "response"))[0]);
      ports.add(await body.readline());
      await body.close();
    }
    expect(ports.size).toBe(1);
  });
});

describe("HTTP/2", () => {
  /** Makes one request, and gives its stream with the arguments of the server's `event`. */
  async function ask(headers, event) {
    const server = http2.createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const session = http2.connect(`http://127.0.0.1:${server.address().port}`).on("error", () => {});
    onTestFinished(() => void [session.destroy(), server.close()]);
    const client = session.request(headers);
    return [client, ...(await once(server, event))];
  }

  test.each([
    ["HEAD", 200, "request"],
    ["HEAD", 200, "stream"],
    ["GET", 204, "request"],
    ["GET", 304, "request"],
    ["GET", 304, "stream"],
  ])("a body for %s with the status %i is ignored (%s)", async (method, status, event) => {
    const [client, stream, response] = await ask({ ":method": method }, event);
    const answer = once(client, "response");
    if (event === "stream") stream.respond({ ":status": status });
    else response.statusCode = status;
    await send(event === "stream" ? stream : response, "body");
    expect([(await answer)[0][":status"], await wrap(client).read()]).toEqual([status, ""]);
  });

  test.each([
    ["no error", (stream) => stream.destroy()],
    ["an error", (stream) => stream.destroy(new Error("broken"))],
    ["the end of the session", (stream) => stream.session.destroy()],
  ])("a body that is reset with %s is cut", async (_, reset) => {
    const [client, stream] = await ask({}, "stream");
    stream.on("error", () => {}).write("first\nhalf");
    const body = wrap(client);
    await body.readline();
    reset(stream);
    expect(await failure(() => body.read())).toBeInstanceOf(Error);
  });

  test("a whole body outlives its connection", async () => {
    const [client, stream] = await ask({}, "stream");
    const [body, { session }] = [wrap(client), stream];
    const gone = closing(client.session);
    await closing(stream.end("whole"));
    session.destroy();
    await Promise.race([gone, new Promise((resolve) => setTimeout(resolve, 100))]);
    expect(await body.read()).toBe("whole");
  });

  test.each(["request", "response"])(
    "a %s is whole though its session is destroyed right after close",
    async (side) => {
      const [client, request, response] = await ask({ ":method": "POST" }, "request");
      const [sink, source] = side === "request" ? [client, request] : [response, client];
      const { session } = sink.stream ?? sink;
      const reading = wrap(source).read();
      await send(sink, "whole");
      session.destroy();
      expect(await reading).toBe("whole");
    },
  );

  test("a response closes while its request goes on", async () => {
    const [client, request, response] = await ask({ ":method": "POST" }, "request");
    client.write("first\n");
    const body = wrap(request);
    await send(response, await body.readline());
    expect(await wrap(client, { closeInner: false }).read()).toBe("first\n");
    client.end("second");
    expect(await body.read()).toBe("second");
  });

  test.each(["request", "stream"])("closing a request that is partly read spares its response (%s)", async (event) => {
    const [client, request, response] = await ask({ ":method": "POST" }, event);
    client.end(`first\n${"x".repeat(300_000)}`);
    const body = wrap(request);
    const line = await body.readline();
    await body.close();
    await send(event === "stream" ? request : response, line);
    expect(await wrap(client).read()).toBe("first\n");
  });

  // The first size uses up the peer's window, so that the end has to wait.
  describe.each([65535, 200_000])("a stream used both ways, with %i bytes,", (size) => {
    test.each(["client", "server"])("delivers all when the %s closes first, and is let go", async (side) => {
      const ends = await ask({ ":method": "POST" }, "stream");
      const [ours, theirs] = side === "client" ? ends : [ends[1], ends[0]];
      const [stream, peer, gone] = [wrap(ours, "r+b"), wrap(theirs, "r+b"), closing(ours)];
      await peer.write(bytes("unread"));
      await peer.flush();
      const [found] = await Promise.all([peer.read(), stream.write(new Uint8Array(size)).then(() => stream.close())]);
      expect(found).toHaveLength(size);
      await gone;
      await peer.close().catch(() => {});
    });
  });

  test("a half-close leaves the answer to be read", async () => {
    const [client, server] = (await ask({ ":method": "POST" }, "stream")).slice(0, 2).map((end) => wrap(end, "r+b"));
    await client.write(bytes("question"));
    await client.closeWrite();
    await server.write(await server.read());
    await server.close();
    expect(textOf(await client.read())).toBe("question");
    await client.close();
  });
});
