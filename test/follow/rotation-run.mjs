// A steady writer, the real logrotate, and examples/log-shipper.mjs, which is killed at random moments.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";

const SHIPPER = fileURLToPath(new URL("../../examples/log-shipper.mjs", import.meta.url));

const HANG_MS = 100_000;
/** At most, so that a busy machine does not make the run easier. */
const ROTATIONS_PER_KILL = 5;

export const SCHEMES = {
  create: ["create"],
  delaycompress: ["create", "compress", "delaycompress"],
  dateext: ["create", "compress", "delaycompress", "dateext", "dateformat -%Y%m%d-%s"],
  copytruncate: ["copytruncate", "compress", "delaycompress"],
};

function randomNumbers(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

const linesOf = (text) => text.split("\n").filter((line) => line !== "");

function startWriter(path, random) {
  const written = [];
  let fd = fs.openSync(path, "a");
  function write(line) {
    written.push(line);
    fs.writeSync(fd, `${line}\n`);
  }
  const timer = setInterval(() => {
    for (let count = random(8); count > 0; count--) write(`${written.length} né 東京 ${"x".repeat(random(150))}`);
  }, 2);
  return {
    written,
    write,
    reopen() {
      fs.closeSync(fd);
      fd = fs.openSync(path, "a");
    },
    stop: () => clearInterval(timer),
    close: () => fs.closeSync(fd),
  };
}

function startShipper(log, output, complaints) {
  const child = spawn(process.execPath, [SHIPPER, log, output], { stdio: ["ignore", "ignore", "pipe"] });
  child.stderr.on("data", (text) => complaints.push(String(text)));
  const closed = once(child, "close");
  return () => {
    child.kill("SIGKILL");
    return closed;
  };
}

/** Waits until the last of `records()` satisfies `condition`, for as long as they keep coming. */
async function untilRecord(records, condition, complaints) {
  for (let count = 0, deadline = Date.now() + HANG_MS; ; await sleep(250)) {
    const all = records();
    if (all.length > 0 && condition(all.at(-1))) return;
    if (all.length > count) [count, deadline] = [all.length, Date.now() + HANG_MS];
    if (Date.now() > deadline) throw new Error(`the shipper is stuck at ${all.at(-1)?.slice(-500)} ${complaints}`);
  }
}

/** Gives the counts of one run, and `faults`, which is empty if every line that the files hold was shipped once. */
export async function runRotations(scheme, rotations, seed) {
  const directory = fs.mkdtempSync(join(tmpdir(), "layerio-rotation-"));
  const [log, output, config, state] = ["app.log", "out", "conf", "state"].map((name) => join(directory, name));
  fs.writeFileSync(config, `${log} {\n${[`rotate ${rotations + 1}`, ...SCHEMES[scheme]].join("\n")}\n}\n`, {
    mode: 0o644,
  });
  const [writing, rotating, killing] = [1, 2, 3].map((stream) => randomNumbers(seed * 7919 + stream * 104729));
  const records = () => (fs.existsSync(output) ? fs.readFileSync(output, "utf8").split("\n").slice(0, -1) : []);
  const complaints = [];
  const writer = startWriter(log, writing);
  let kill = startShipper(log, output, complaints);
  let kills = 0;
  let isRotating = true;
  let killer;
  let isRight = false;
  try {
    await untilRecord(records, () => true, complaints);
    killer = (async () => {
      for (; isRotating; kills++) {
        // Three runs in four get as far as their first record, however busy the machine is.
        const { size } = fs.statSync(output);
        const deadline = Date.now() + (killing(4) > 0 ? HANG_MS : 0);
        while (isRotating && fs.statSync(output).size === size && Date.now() < deadline) await sleep(10);
        await sleep(killing(800));
        await kill();
        await sleep(killing(4) === 0 ? killing(2500) : 0);
        kill = startShipper(log, output, complaints);
      }
    })();
    for (let count = 0; count < rotations; count++) {
      await sleep(scheme === "dateext" ? 1020 : rotating(300));
      await promisify(execFile)("logrotate", ["--force", "--state", state, config]);
      await sleep(rotating(30));
      writer.reopen();
      while (kills < Math.floor(count / ROTATIONS_PER_KILL)) await sleep(10);
    }
    isRotating = false;
    await killer;
    writer.stop();
    writer.write("the end");
    await untilRecord(records, (record) => record.includes('"the end"'), complaints);
    const shipped = records().flatMap((record) => JSON.parse(record).lines);
    const files = fs.readdirSync(directory).filter((name) => name.startsWith("app.log"));
    const kept = files.flatMap((name) => {
      const bytes = fs.readFileSync(join(directory, name));
      return linesOf(String(name.endsWith(".gz") ? gunzipSync(bytes) : bytes));
    });
    const { written } = writer;
    const faults = compare(written, kept, shipped, scheme === "copytruncate");
    // Where logrotate has lost the line before a checkpoint, a warning is right.
    if (scheme !== "copytruncate") faults.push(...complaints);
    if (files.length !== rotations + 1) faults.push(`logrotate left ${files.length} files`);
    isRight = faults.length === 0;
    return { faults, kills, written: written.length, kept: kept.length, shipped: shipped.length };
  } finally {
    isRotating = false;
    await killer;
    await kill();
    writer.stop();
    writer.close();
    if (isRight) fs.rmSync(directory, { recursive: true, force: true });
    else console.error(`the files of this run are kept in ${directory}`);
  }
}

function compare(written, kept, shipped, mayLose) {
  const [isKept, isShipped] = [new Set(kept), new Set(shipped)];
  const order = new Map(written.map((line, index) => [line, index]));
  const whole = shipped.filter((line) => order.has(line));
  // A copy may end in the middle of a line, whose whole form the shipper may have seen.
  const owed = mayLose ? kept.filter((line) => order.has(line)) : written;
  const kinds = {
    missing: owed.filter((line) => !isShipped.has(line)),
    "repeated or out of order": whole.filter((line, at) => at > 0 && order.get(line) <= order.get(whole[at - 1])),
    garbled: shipped.filter((line) => !order.has(line) && !(mayLose && isKept.has(line))),
  };
  return Object.entries(kinds).flatMap(([kind, lines]) =>
    lines.length === 0 ? [] : `${lines.length} ${kind}, first ${JSON.stringify(lines[0].slice(0, 40))}`,
  );
}
