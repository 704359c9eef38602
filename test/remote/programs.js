// Starts the real programs that the system tests of openUrl need, on loopback only.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import net from "node:net";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";
import { sleep } from "../support/helpers.js";
import { serve } from "../support/servers.js";

function pathOf(...names) {
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not installed`);
  return found;
}

export async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Runs a server until it listens on `port`, and gives a function that kills it. */
export async function startServer(name, values, port) {
  const child = spawn(pathOf(name), values, { stdio: ["ignore", "ignore", "inherit"] });
  const exited = once(child, "exit");
  const stop = () => {
    child.kill("SIGKILL");
    return exited;
  };
  for (let tries = 0; tries < 1000 && child.exitCode === null; tries++) {
    const socket = net.connect(port, "127.0.0.1");
    const isUp = await once(socket, "connect").catch(() => false);
    socket.destroy();
    if (isUp) return stop;
    await sleep(20);
  }
  await stop();
  throw new Error(`${name} did not start`);
}

export function launchChromium() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? pathOf("chromium", "chromium-browser", "google-chrome"),
    chromiumSandbox: process.getuid?.() !== 0,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".mjs": "text/javascript" };

/** Serves dist/ and examples/ for the rest of the test, and gives the URL. */
export function serveProject() {
  return serve(({ url }, response) => {
    const path = `.${new URL(url, "http://localhost").pathname.replace(/\/$/, "/index.html")}`;
    if (!/^\.\/(dist|examples)\//.test(path) || !existsSync(path)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[extname(path)] }).end(readFileSync(path));
  });
}
