// Endings that come before a connection is fully set up.
import { once } from "node:events";
import net from "node:net";
import tls from "node:tls";
import { wrap } from "layerio/async";
import { expect, onTestFinished, test } from "vitest";
import { failure } from "../support/helpers.js";
import { makeCertificate } from "./certificate.mjs";

/** Listens on loopback for the rest of the test, and gives the options that connect to `server`. */
async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { host: "127.0.0.1", port: server.address().port, rejectUnauthorized: false };
}

test.skipIf(process.platform !== "linux")("output given up while connecting does not read as empty", async () => {
  const server = net.createServer();
  const socket = net.connect(await listen(server));
  const stream = wrap(socket, "r+");
  const accepted = once(server, "connection").then(([peer]) => wrap(peer));
  await stream.write("lost");
  await new Promise((resolve) => process.nextTick(resolve));
  expect(socket.connecting).toBe(true);
  await failure(() => stream.close({ signal: AbortSignal.abort() }));
  const peer = await accepted;
  expect((await failure(() => peer.read())).code).toBe("ECONNRESET");
});

test.each(["TLSv1.2", "TLSv1.3"])("closeWrite before the handshake of %s leaves the answer", async (maxVersion) => {
  const server = tls.createServer({ ...makeCertificate(), maxVersion, allowHalfOpen: true }, (peer) =>
    peer.resume().on("end", () => peer.end("answer")),
  );
  const stream = wrap(tls.connect(await listen(server)), "r+");
  await stream.closeWrite();
  expect(await stream.read()).toBe("answer");
  await stream.close();
});

// A process that exits before the tickets have come resets its connection, and loses what was still on its way.
test("closing large output over TLS gives the server time to send its session tickets", async () => {
  const server = tls.createServer({ ...makeCertificate(), allowHalfOpen: true });
  const stream = wrap(tls.connect(await listen(server)), "wb");
  const accepted = once(server, "secureConnection").then(([socket]) => wrap(socket, "r+b"));
  await stream.write(new Uint8Array(20_000));
  await stream.flush();
  const start = performance.now();
  await stream.close();
  expect(performance.now() - start).toBeGreaterThan(100);
  const peer = await accepted;
  expect(await peer.read()).toHaveLength(20_000);
  await peer.close();
});
