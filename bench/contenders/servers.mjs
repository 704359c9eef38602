// The other end of the network rows, in a process of its own. Prints its two ports, and ends with its input.
import { once } from "node:events";
import { createReadStream } from "node:fs";
import http from "node:http";
import net from "node:net";

const [path] = process.argv.slice(2);
const servers = [
  http.createServer((_, response) => createReadStream(path, { highWaterMark: 2 ** 20 }).pipe(response)),
  net.createServer({ noDelay: true }, (socket) => socket.on("error", () => {}).pipe(socket)),
];
for (const server of servers) await once(server.listen(0, "127.0.0.1"), "listening");
const [httpPort, echoPort] = servers.map((server) => server.address().port);
console.log(JSON.stringify({ url: `http://127.0.0.1:${httpPort}/`, port: echoPort }));
process.stdin.resume().on("end", () => process.exit());
