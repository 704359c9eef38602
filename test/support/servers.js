import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { onTestFinished } from "vitest";

/** Serves `handler` on loopback for the rest of the test, and gives the URL. */
export async function serve(handler) {
  const server = http.createServer(handler).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}/`;
}

/** The two ends of a TCP connection on loopback. */
export async function socketPair() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const client = net.connect(server.address().port, "127.0.0.1");
  const [[accepted]] = await Promise.all([once(server, "connection"), once(client, "connect")]);
  server.close();
  onTestFinished(() => void [client.destroy(), accepted.destroy()]);
  return [client, accepted];
}
