// The memory of a server for each idle text connection, beside `readline`.
// node bench/idle.mjs [connections = 2000]
import { fork } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

/** @typedef {{ resident: number, live: number }} Memory bytes: of the process, and of its objects and buffers */

const THIS_FILE = fileURLToPath(import.meta.url);
const WARM_UP_CONNECTIONS = 50;

/** Each gives a handler that answers every line of a connection. @type {Record<string, () => Promise<(socket: net.Socket) => Promise<void>>>} */
const SERVERS = {
  async layerio() {
    const { wrap } = await import("../dist/bundled/async.js");
    return async (socket) => {
      const stream = wrap(socket, "r+");
      for await (const line of stream.lines()) {
        await stream.writeline(line);
        await stream.flush();
      }
    };
  },
  async readline() {
    return async (socket) => {
      for await (const line of createInterface({ input: socket, crlfDelay: Infinity })) socket.write(`${line}\n`);
    };
  },
};

/** @param {string} name */
async function serve(name) {
  const server = net.createServer(await SERVERS[name]()).listen(0, "127.0.0.1");
  await once(server, "listening");
  process.on("disconnect", () => process.exit());
  process.on("message", async () => {
    for (let round = 0; round < 3; round++) await sleep(50, gc());
    const { rss, heapUsed, arrayBuffers } = process.memoryUsage();
    process.send({ resident: rss, live: heapUsed + arrayBuffers });
  });
  process.send(server.address().port);
}

/**
 * What each connection adds to a server of its own, once it has exchanged a line and fallen silent.
 * @param {string} node
 * @param {string} name
 * @param {number} count
 * @returns {Promise<Memory>}
 */
async function measure(node, name, count) {
  const server = fork(THIS_FILE, ["--serve", name], { execPath: node, execArgv: ["--expose-gc"] });
  const [port] = await once(server, "message");
  const clients = [];
  /** @param {number} more */
  async function memoryWith(more) {
    for (let index = 0; index < more; index++) {
      const client = net.connect(port, "127.0.0.1").on("error", () => {});
      clients.push(client);
      client.write("hello\n");
      await once(client, "data");
    }
    server.send("measure");
    return (await once(server, "message"))[0];
  }
  try {
    const [before, after] = [await memoryWith(WARM_UP_CONNECTIONS), await memoryWith(count)];
    return { resident: (after.resident - before.resident) / count, live: (after.live - before.live) / count };
  } finally {
    server.kill();
    await once(server, "exit");
    for (const client of clients) client.destroy();
  }
}

/**
 * The memory for each of `count` idle connections.
 * @param {string} node
 * @param {number} [count]
 * @returns {Promise<{ layerio: Memory, readline: Memory }>}
 */
export async function idleConnections(node, count = 2000) {
  return { layerio: await measure(node, "layerio", count), readline: await measure(node, "readline", count) };
}

if (process.argv[1] === THIS_FILE && process.argv[2] === "--serve") await serve(process.argv[3]);
