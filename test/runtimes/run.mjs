// Runs the core cases from the built package on Node 24, Bun, Deno and Chromium. Set CHROMIUM if it is not on the PATH.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";

const here = fileURLToPath(new URL(".", import.meta.url));
const root = join(here, "../..");

// The cases run in a project of their own, so that each runtime resolves the package as it would for a user.
const project = realpathSync(mkdtempSync(join(tmpdir(), "layerio-runtimes-")));
for (const name of ["dist", "package.json"])
  cpSync(join(root, name), join(project, "node_modules/layerio", name), { recursive: true });
for (const name of ["minizlib", "unicode-name"])
  symlinkSync(join(root, "node_modules", name), join(project, "node_modules", name));
for (const name of readdirSync(here).filter((file) => /-cases\.mjs$|^package\.json$/.test(file)))
  cpSync(join(here, name), join(project, name));

const [worker] = buildSync({
  absWorkingDir: project,
  entryPoints: ["browser-cases.mjs"],
  bundle: true,
  minify: true,
  format: "esm",
  platform: "browser",
  write: false,
}).outputFiles;

const server = createServer(({ url }, response) => {
  // Without a type, a browser holds a body back while it guesses one.
  response.setHeader("content-type", { "/worker.js": "text/javascript", "/": "text/html" }[url] ?? "application/json");
  if (url === "/cut") response.write("abc\nde", () => setTimeout(() => response.destroy(), 300));
  else response.end({ "/worker.js": worker.text, "/lines": "abc\ndef" }[url] ?? "");
}).listen(0, "127.0.0.1");
await once(server, "listening");
const origin = `http://127.0.0.1:${server.address().port}`;

function firstFile(what, paths) {
  const found = paths.find((path) => existsSync(path));
  if (!found) throw new Error(`${what} is not installed`);
  return found;
}

/** The program at `path` within whichever platform's package npm has installed under `scope`. */
function installed(scope, path) {
  const folder = join(here, "node_modules", scope);
  return firstFile(
    path,
    readdirSync(folder).map((name) => join(folder, name, path)),
  );
}

async function inProcess(command, ...flags) {
  const directory = join(project, "files");
  rmSync(directory, { recursive: true, force: true });
  mkdirSync(directory);
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const child = spawn(command, [...flags, "system-cases.mjs", origin, directory], {
    cwd: project,
    env,
    stdio: ["pipe", "pipe", "inherit"],
    timeout: 120000,
  });
  child.stdin.end("from stdin\n");
  const [report, [code]] = await Promise.all([text(child.stdout), once(child, "close")]);
  const isWhole = code === 0 && report.includes("output at exit") && report.includes(" stdin");
  return isWhole ? report : `${report}FAILED with exit code ${code}`;
}

async function inChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
  );
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? firstFile("Chromium", onPath),
    args,
  });
  try {
    const page = await browser.newPage();
    await page.goto(origin);
    return await page.evaluate(
      () =>
        new Promise((resolve) => {
          const worker = new Worker("/worker.js", { type: "module" });
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => resolve(`FAILED: ${message}`);
          setTimeout(resolve, 120000, "FAILED: no answer");
        }),
    );
  } finally {
    await browser.close();
  }
}

const runtimes = {
  "Node 24": () => inProcess(installed("", "bin/node")),
  Bun: () => inProcess(installed("@oven", "bin/bun")),
  Deno: () => inProcess(installed("@deno", "deno"), "run", "--allow-all", "--no-lock", "--node-modules-dir=manual"),
  Chromium: inChromium,
};

try {
  for (const [name, run] of Object.entries(runtimes)) {
    const lines = (await run()).trimEnd().split("\n");
    const problems = lines.filter((line) => !line.startsWith("ok "));
    console.log([`${name}: ${lines.length - problems.length} cases passed`, ...problems].join("\n"));
    if (problems.length > 0) process.exitCode = 1;
  }
} finally {
  server.close().closeAllConnections();
  rmSync(project, { recursive: true });
}
