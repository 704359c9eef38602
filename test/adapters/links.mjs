// Every kind of foreign stream as a link: a real writer and a real reader, joined on this machine.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import http2 from "node:http2";
import net from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough, Readable, Writable } from "node:stream";
import tls from "node:tls";
import compression from "compression";
import express from "express";
import { makeCertificate } from "./certificate.mjs";

/**
 * @typedef {object} Link
 * @property {any} writer
 * @property {any} reader
 * @property {() => void} killWriter ends the writer's side as a crash or a reset would
 * @property {() => void} killReader the same for the reader's side
 * @property {() => void} [dropOtherReader] for a writer that would otherwise wait for a second reader
 *
 * @typedef {object} Kind
 * @property {string} name
 * @property {() => Promise<Link>} connect
 * @property {boolean} [isDuplex] whether the reader can answer through the same two streams
 * @property {boolean} [hidesCuts] whether the protocol has no way to tell a cut from an end
 * @property {boolean} [isSlowToMake] whether each link takes a process
 */

const HOST = "127.0.0.1";
const ignore = () => {};
const quiet = (emitter) => emitter.on("error", ignore);
const directory = fs.mkdtempSync(join(tmpdir(), "layerio-"));
const credentials = makeCertificate();
const servers = [];
let fifoCount = 0;

/** Stops the servers, and removes their files. */
export function closeServers() {
  for (const server of servers) {
    server.close();
    server.closeAllConnections?.();
  }
  fs.rmSync(directory, { recursive: true, force: true });
}

/** `stream` as one of Node's, so that a peer is written once for both sorts. */
export const asReadable = (stream) => (stream.getReader ? quiet(Readable.fromWeb(stream)) : stream);
export const asWritable = (stream) => (stream.getWriter ? quiet(Writable.fromWeb(stream)) : stream);

/**
 * A `connect` that starts its server at the first call. Calls take turns, so that each meets its own peer.
 * @param {() => net.Server} makeServer
 * @param {(server: net.Server, port: number) => Promise<Link>} connect
 * @param {string} [path]
 */
function through(makeServer, connect, path) {
  let server;
  let turn;
  return () => {
    if (!server) {
      server = makeServer().listen(path ? { path } : { port: 0, host: HOST });
      servers.push(server);
      turn = once(server, "listening");
    }
    const connecting = turn.then(() => connect(server, server.address().port));
    turn = connecting.then(ignore);
    return connecting;
  };
}

/** @returns {Link} */
const link = (writer, reader, killWriter = () => writer.destroy(), killReader = () => reader.destroy()) => ({
  writer: quiet(writer),
  reader: quiet(reader),
  killWriter,
  killReader,
});

const reset = (socket) => () => void (socket.destroyed || socket.resetAndDestroy());

async function tcp(server, port) {
  const client = net.connect(port, HOST);
  const [[accepted]] = await Promise.all([once(server, "connection"), once(client, "connect")]);
  return link(client, accepted, reset(client), reset(accepted));
}

async function unix(server) {
  const client = net.connect(server.address());
  const [[accepted]] = await Promise.all([once(server, "connection"), once(client, "connect")]);
  return link(client, accepted);
}

const secure = (maxVersion) => async (server, port) => {
  const socket = quiet(net.connect(port, HOST));
  const client = tls.connect({ socket, servername: "localhost", ca: credentials.cert, maxVersion });
  const events = [once(server, "connection"), once(server, "secureConnection"), once(client, "secureConnect")];
  const [[under], [accepted]] = await Promise.all(events);
  // Node 20 crashes if the socket under TLS is closed from inside one of the callbacks of TLS.
  const resetSoon = (socket) => () => void setImmediate(reset(socket));
  return link(client, accepted, resetSoon(socket), resetSoon(quiet(under)));
};

async function http1Response(server, port) {
  const request = quiet(http.get({ port, host: HOST, agent: false }));
  const [, response] = await once(server, "request");
  response.flushHeaders();
  return link(response, (await once(request, "response"))[0]);
}

async function http1Request(server, port) {
  const request = http.request({ port, host: HOST, method: "POST", agent: false });
  request.on("response", (response) => quiet(response).resume()).flushHeaders();
  const [body, response] = await once(server, "request");
  body.on("end", () => response.end());
  return link(request, body, undefined, () => body.socket.destroy());
}

async function fetched(server, port) {
  const controller = new AbortController();
  const fetching = fetch(`http://${HOST}:${port}/`, { signal: controller.signal });
  const [, response] = await once(server, "ready");
  response.setHeader("content-type", "text/plain").flushHeaders();
  const { body } = await fetching;
  return {
    writer: quiet(response),
    reader: body,
    killWriter: () => response.destroy(),
    killReader: () => controller.abort(),
    // The body is cancelled if its response is collected.
    owner: await fetching,
  };
}

function compressingServer() {
  const app = express().use(compression({ level: 0 }));
  const server = http.createServer(app.use((request, response) => server.emit("ready", request, response)));
  return server;
}

/** `event` chooses between the core API and the one that looks like HTTP/1. */
const overHttp2 = (part, event) => async (server, port) => {
  const socket = quiet(net.connect(port, HOST));
  const session = quiet(http2.connect(`http://${HOST}:${port}`, { createConnection: () => socket }));
  const request = quiet(session.request({ ":method": part === "request" ? "POST" : "GET" }));
  request.on("close", () => session.close());
  const [[accepted], [first, response]] = await Promise.all([once(server, "connection"), once(server, event)]);
  const [killClient, killServer] = [() => socket.destroy(), () => accepted.destroy()];
  if (part === "response") {
    if (event === "stream") first.respond();
    return link(event === "stream" ? first : response, request, killServer, killClient);
  }
  request.resume();
  first.on("end", () => (event === "stream" ? first.closed || first.destroyed || first.end("done") : response.end()));
  return link(request, first, killClient, killServer);
};

async function child() {
  const process = spawn("cat");
  const kill = () => void process.kill("SIGKILL");
  process.stderr.resume();
  // Node discards the output of a child that has exited, unless somebody listens.
  process.stdout.once("readable", ignore);
  return link(process.stdin, process.stdout, kill, kill);
}

async function fifo() {
  const path = join(directory, `fifo${++fifoCount}`);
  execFileSync("mkfifo", [path]);
  const { O_RDONLY, O_WRONLY, O_NONBLOCK } = fs.constants;
  const [reading, writing] = [O_RDONLY, O_WRONLY].map((access) => fs.openSync(path, access | O_NONBLOCK));
  return link(new net.Socket({ fd: writing, readable: false }), new net.Socket({ fd: reading, writable: false }));
}

async function passThrough() {
  const stream = new PassThrough();
  return link(stream, stream);
}

async function web() {
  let kill;
  const start = (controller) => {
    kill = () => controller.error(new Error("killed"));
  };
  const { writable, readable } = new TransformStream({ start });
  return { writer: writable, reader: readable, killWriter: kill, killReader: kill };
}

async function teeBranch() {
  const whole = await web();
  const [reader, other] = whole.reader.tee();
  return { ...whole, reader, dropOtherReader: () => void other.cancel().catch(ignore) };
}

const overTls = (version) => through(() => tls.createServer(credentials), secure(version));
const viaHttp2 = (part, event) => through(http2.createServer, overHttp2(part, event));

/** @type {Kind[]} */
export const KINDS = [
  { name: "TCP", connect: through(net.createServer, tcp), isDuplex: true },
  {
    name: "a Unix socket",
    connect: through(net.createServer, unix, join(directory, "socket")),
    isDuplex: true,
    hidesCuts: true,
  },
  { name: "TLS 1.2", connect: overTls("TLSv1.2"), isDuplex: true },
  { name: "TLS 1.3", connect: overTls("TLSv1.3"), isDuplex: true },
  { name: "an HTTP/1 response", connect: through(http.createServer, http1Response) },
  { name: "an HTTP/1 request", connect: through(http.createServer, http1Request) },
  { name: "a compressed Express response", connect: through(compressingServer, fetched) },
  { name: "an HTTP/2 response", connect: viaHttp2("response", "request") },
  { name: "an HTTP/2 request", connect: viaHttp2("request", "request") },
  { name: "an HTTP/2 stream from the server", connect: viaHttp2("response", "stream") },
  { name: "an HTTP/2 stream from the client", connect: viaHttp2("request", "stream") },
  { name: "a child process", connect: child, hidesCuts: true, isSlowToMake: true },
  { name: "a FIFO", connect: fifo, hidesCuts: true, isSlowToMake: true },
  { name: "a PassThrough", connect: passThrough },
  { name: "a web stream", connect: web },
  { name: "a tee branch", connect: teeBranch },
];
