// Every kind of foreign stream, crossed with every way to end.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { pipeline } from "node:stream/promises";
import v8 from "node:v8";
import vm from "node:vm";
import { toWritable, wrap } from "layerio/async";
import { afterAll, describe, expect, test } from "vitest";
import { bytes, collect, failure, sleep, textOf } from "../support/helpers.js";
import { asReadable, asWritable, closeServers, KINDS } from "./links.mjs";

afterAll(closeServers);

const DATA = randomBytes(300_000);
/** More than all the buffers between a writer and its reader hold. */
const FLOOD = new Uint8Array(12e6);
const ABORTED = { signal: AbortSignal.abort() };

const received = async (reader) => Buffer.concat(await collect(asReadable(reader)));
const isData = (found) => DATA.equals(found);
const isGone = (stream) => (stream.stream ?? stream).destroyed ?? !stream.locked;
const until = async (condition) => {
  for (const deadline = Date.now() + 60_000; !condition(); await sleep(5)) expect(Date.now()).toBeLessThan(deadline);
};

async function sendAll(stream, data) {
  await stream.write(data);
  await stream.close();
}

describe.each(KINDS)("$name", ({ name, connect, isDuplex = false, hidesCuts }) => {
  const isWeb = (stream) => "locked" in stream;
  const writing = (stream, options) => wrap(stream, isDuplex ? "r+b" : "wb", options);
  const reading = (stream, options) => wrap(stream, isDuplex ? "r+b" : "rb", options);

  function cell(title, body, makesSense = true) {
    if (!makesSense) return;
    test.concurrent(title, async () => {
      const link = await connect();
      try {
        await body(link);
      } finally {
        link.killWriter();
        link.killReader();
      }
    });
  }

  /** Sends a line that the peer's own code has written, and reads it. */
  async function greeted(link, options) {
    const [peer, stream] = [asWritable(link.writer), reading(link.reader, options)];
    peer.write("one\ntw");
    peer.flush?.();
    expect([textOf(await stream.readline()), textOf(await stream.read(2))]).toEqual(["one\n", "tw"]);
    await stream.unread(bytes("tw"));
    return [peer, stream];
  }

  /** Starts more output than can ever be taken, and waits until the first of it has arrived. */
  async function stuck({ writer, reader }, send = (stream) => sendAll(stream, FLOOD)) {
    const stream = writing(writer);
    const sent = send(stream);
    sent.catch(() => {});
    const peer = reading(reader);
    await peer.read(1);
    return { stream, sent, peer };
  }

  describe("written", () => {
    cell("a clean close delivers all", async ({ writer, reader }) => {
      const [found] = await Promise.all([received(reader), sendAll(writing(writer), DATA)]);
      expect(isData(found)).toBe(true);
    });

    cell("a close with nothing written is an empty whole", async ({ writer, reader }) => {
      const [found] = await Promise.all([reading(reader).read(), writing(writer).close()]);
      expect(found).toHaveLength(0);
    });

    cell("a flush delivers, and leaves it open", async ({ writer, reader }) => {
      const [stream, peer] = [writing(writer), reading(reader)];
      await stream.write(bytes("now\n"));
      const [line] = await Promise.all([peer.readline(), stream.flush()]);
      const [rest] = await Promise.all([peer.read(), sendAll(stream, bytes("later"))]);
      expect([textOf(line), textOf(rest)]).toEqual(["now\n", "later"]);
    });

    cell(
      "a half-close leaves the answer to be read",
      async ({ writer, reader }) => {
        reader.allowHalfOpen = true;
        reader.resume().on("end", () => reader.end(DATA));
        const stream = writing(writer);
        await stream.write(bytes("question"));
        await stream.closeWrite();
        expect(isData(await stream.read())).toBe(true);
        await stream.close();
        expect(writer.destroyed).toBe(true);
      },
      isDuplex,
    );

    cell(
      "input that comes after close has resolved costs no output",
      async ({ writer, reader }) => {
        const data = DATA.subarray(0, name === "a Unix socket" ? 150_000 : undefined);
        const sent = sendAll(writing(writer), data);
        // Where the system's buffers are small, close cannot resolve before the peer reads.
        await Promise.race([sent, sleep(1000)]);
        for (const ping of ["one", "two"]) await new Promise((resolve) => reader.write(ping, resolve));
        expect(data.equals(await received(reader))).toBe(true);
        await sent;
        await until(() => writer.destroyed);
      },
      isDuplex,
    );

    cell(
      "close does not need the peer to end its side",
      async ({ writer, reader }) => {
        reader.allowHalfOpen = true;
        const [found] = await Promise.all([reading(reader).read(), sendAll(writing(writer), bytes("bye"))]);
        expect(textOf(found)).toBe("bye");
        await until(() => writer.destroyed);
      },
      isDuplex,
    );

    // The other branch of a tee takes whatever is written.
    const canGetStuck = name !== "a tee branch" && name !== "a web stream";

    cell(
      "the peer's reset fails a call",
      async (link) => {
        const { sent, stream } = await stuck(link);
        link.killReader();
        expect(await failure(() => sent)).toBeInstanceOf(Error);
        await stream.close().catch(() => {});
      },
      canGetStuck && name !== "a PassThrough",
    );

    cell("after the peer has gone, writing fails soon", async (link) => {
      const stream = writing(link.writer);
      link.killReader();
      const error = await failure(async () => {
        for (let round = 0; round < 2000; round++) {
          await stream.write(bytes("anybody?"));
          await stream.flush();
          await sleep(5);
        }
      });
      expect([error, await failure(() => stream.close())]).toEqual([expect.any(Error), expect.any(Error)]);
    });

    cell("every wait for a peer that never reads can be aborted", async ({ writer }) => {
      const stream = writing(writer);
      const soon = () => ({ signal: AbortSignal.timeout(10) });
      await stream.write(FLOOD, soon()).catch(() => {});
      await stream.write(bytes("more"), soon()).catch(() => {});
      expect((await failure(() => stream.flush(soon()))).name).toBe("TimeoutError");
      expect((await failure(() => stream.close(soon()))).name).toBe("TimeoutError");
      expect(stream.closed).toBe(true);
      await until(() => isGone(writer));
    });

    cell(
      "destroy() from outside fails the write that it cancels",
      async (link) => {
        const { sent, stream } = await stuck(link);
        link.writer.destroy();
        expect(await failure(() => sent)).toBeInstanceOf(Error);
        await stream.close().catch(() => {});
      },
      canGetStuck && name !== "a PassThrough",
    );

    const aborts = {
      "an aborted close": async (stream, hasArrived) => {
        await stream.write(bytes("half\n"));
        await Promise.all([stream.flush(), hasArrived]);
        await stream.close(ABORTED);
      },
      "a failed pipeline": (stream) =>
        pipeline(async function* () {
          yield bytes("half\n");
          await sleep(1);
          throw new Error("broken");
        }, toWritable(stream)),
    };
    for (const [title, abort] of Object.entries(aborts)) {
      cell(`${title} ${hidesCuts ? "ends it" : "does not look complete"}`, async ({ writer, reader }) => {
        const peer = reading(reader);
        const first = peer.readline().catch(() => {});
        await failure(() => abort(writing(writer), first));
        await first;
        if (hidesCuts) expect(await peer.read()).toHaveLength(0);
        else expect(await failure(() => peer.read())).toBeInstanceOf(Error);
        await until(() => isGone(writer));
      });
    }

    cell("closeInner: false leaves it to its owner", async ({ writer, reader }) => {
      const listeners = () => isWeb(writer) || writer.eventNames().map((event) => writer.listenerCount(event));
      const [found, before] = [received(reader), listeners()];
      await writing(writer, { closeInner: false }).close();
      // With a PassThrough the reader listens on the same object.
      if (writer !== reader) expect(listeners()).toEqual(before);
      await sendAll(writing(writer, { closeInner: false }), bytes("ours, "));
      asWritable(writer).end("theirs");
      expect(textOf(await found)).toBe("ours, theirs");
    });
  });

  describe("read", () => {
    cell("a clean end comes after all the data, and stays", async ({ writer, reader }) => {
      const stream = reading(reader);
      asWritable(writer).end(DATA);
      expect([isData(await stream.read()), (await stream.read()).length]).toEqual([true, 0]);
      await stream.close();
    });

    cell(
      "a cut is an error, and stays",
      async (link) => {
        const [, stream] = await greeted(link);
        link.killWriter();
        for (const _ of [1, 2]) expect(await failure(() => stream.readline())).toBeInstanceOf(Error);
        expect(textOf(await stream.read(2))).toBe("tw");
        await stream.close().catch(() => {});
      },
      !hidesCuts,
    );

    cell(
      "a cut from before the wrap is an error",
      async (link) => {
        if (isWeb(link.reader)) link.killWriter();
        else {
          link.writer.write("half");
          await once(link.reader, "readable");
          const closed = new Promise((resolve) => link.reader.once("close", resolve));
          link.killWriter();
          await closed;
        }
        expect(await failure(() => reading(link.reader).read())).toBeInstanceOf(Error);
      },
      !hidesCuts,
    );

    cell("an aborted read consumes nothing", async (link) => {
      const [peer, stream] = await greeted(link);
      expect((await failure(() => stream.readline({ signal: AbortSignal.timeout(1) }))).name).toBe("TimeoutError");
      peer.end("o\n");
      expect(textOf(await stream.read())).toBe("two\n");
      await stream.close();
    });

    cell("close ends a read that waits", async (link) => {
      const [, stream] = await greeted(link);
      const [error] = await Promise.all([failure(() => stream.readline()), stream.close()]);
      expect(error.code).toBe("ERR_STREAM_CLOSED");
      // A request stays, for the sake of its response.
      if (!/request|from the client/.test(name)) await until(() => isGone(link.reader));
    });

    cell(
      "destroy() from outside is an error",
      async (link) => {
        const [, stream] = await greeted(link);
        const reading = failure(() => stream.read());
        link.reader.destroy();
        expect(await reading).toBeInstanceOf(Error);
        await stream.close().catch(() => {});
      },
      !/web|tee|Express/.test(name),
    );

    cell("closeInner: false leaves it to its owner", async (link) => {
      const [peer, stream] = await greeted(link, { closeInner: false });
      await stream.close();
      peer.end("o");
      // A web stream cannot take back what was read ahead.
      expect(textOf(await received(link.reader))).toBe(isWeb(link.reader) ? "o" : "two");
    });
  });
});

describe("a wrap that is dropped", () => {
  v8.setFlagsFromString("--expose-gc");
  const collectGarbage = vm.runInNewContext("gc");
  async function collectUntil(condition) {
    for (let round = 0; round < 30 && !condition(); round++) {
      await sleep(20);
      collectGarbage();
    }
  }

  test("is flushed, and leaves its stream open", async () => {
    const links = await Promise.all(KINDS.map(({ connect }) => connect()));
    const peers = links.map(({ reader }) => wrap(reader));
    const lines = [];
    await Promise.all(links.map(({ writer }) => wrap(writer, "w").write("kept\n")));
    const arrivals = peers.map(async (peer) => lines.push(await peer.readline()));
    await collectUntil(() => lines.length === links.length);
    await Promise.all(arrivals);
    expect(lines).toEqual(links.map(() => "kept\n"));
    expect(links.filter(({ writer }) => isGone(writer) || writer.writableEnded)).toEqual([]);
    for (const link of links) link.killWriter();
    await Promise.all(peers.map((peer) => peer.close()));
  });

  test.each(["ended", "killed"])("is collected once its stream is %s, though a listener reaches it", async (ending) => {
    async function use({ name, connect, isDuplex }) {
      const link = await connect();
      const stream = wrap(link.writer, isDuplex ? "r+" : "w");
      link.writer.on("close", () => stream);
      const read = received(link.reader).catch(() => {});
      await stream.write("a");
      await stream.flush();
      if (ending === "ended") link.writer.end();
      else link.killWriter();
      await read;
      return [name, new WeakRef(stream)];
    }
    const kinds = KINDS.filter(({ name }) => !/web|tee/.test(name));
    const wraps = await Promise.all(kinds.map(use));
    const alive = () => wraps.filter(([, stream]) => stream.deref()).map(([name]) => name);
    await collectUntil(() => alive().length === 0);
    expect(alive()).toEqual([]);
  });
});
