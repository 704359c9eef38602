// A type-length-value protocol over TCP: the client sends its arguments, and the server answers in upper case.
// node examples/tlv-socket.mjs hello world
import { once } from "node:events";
import net from "node:net";
import { decode, encode, print } from "layerio";
import { wrap } from "layerio/async";
import { Struct } from "layerio/struct";

/** @typedef {import("layerio/async").AsyncBufferedRWPair} Connection */
/** @typedef {{ type: number, value: Uint8Array }} Message */

const HEADER = new Struct("!BH", ["type", "length"]);
const [REQUEST, REPLY] = [1, 2];

/**
 * @param {Connection} connection
 * @param {Message} message
 */
async function send(connection, { type, value }) {
  await connection.writelines([HEADER.pack(type, value.length), value]);
  await connection.flush();
}

/**
 * Ends where the peer ends between two messages. An end inside one is an `IncompleteReadError`.
 * @param {Connection} connection
 * @returns {AsyncGenerator<Message>}
 */
async function* messages(connection) {
  while ((await connection.peek(1)).length > 0) {
    const { type, length } = HEADER.unpack(await connection.readexactly(HEADER.size));
    yield { type, value: await connection.readexactly(length) };
  }
}

const server = net.createServer(async (socket) => {
  const connection = wrap(socket, "r+b");
  for await (const { value } of messages(connection)) {
    await send(connection, { type: REPLY, value: encode(decode(value).toUpperCase()) });
  }
  await connection.close();
});
await once(server.listen(0, "127.0.0.1"), "listening");

const { port } = /** @type {net.AddressInfo} */ (server.address());
const client = wrap(net.connect(port, "127.0.0.1"), "r+b");

async function ask() {
  for (const word of process.argv.slice(2)) await send(client, { type: REQUEST, value: encode(word) });
  await client.closeWrite();
}

async function listen() {
  for await (const { type, value } of messages(client)) print(`type ${type}: ${decode(value)}`);
}

// The two directions are independent, so neither side can fill up and stall the other.
await Promise.all([ask(), listen()]);
await client.close();
server.close();
