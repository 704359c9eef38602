// Locks and temporary files on Windows.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BlockingIOError, openTemporary } from "layerio";
import { openLocked, openLockedAsync } from "layerio/lock";

const [role, given] = process.argv.slice(2);
const child = (...values) => spawn(process.execPath, [fileURLToPath(import.meta.url), ...values]);

function count(path) {
  for (let step = 0; step < 25; step++) {
    const file = openLocked(path, "r+");
    const value = Number(file.read());
    file.seek(0);
    file.write(String(value + 1));
    file.close();
  }
}

function hold(path) {
  globalThis.held = openLocked(path, "a");
  process.stdout.write("held");
  process.stdin.resume();
}

async function check() {
  const path = join(mkdtempSync(join(tmpdir(), "layerio-")), "counter");
  writeFileSync(path, "0");
  const codes = await Promise.all([1, 2, 3].map(async () => (await once(child("count", path), "exit"))[0]));
  assert.deepEqual([codes, readFileSync(path, "utf8")], [[0, 0, 0], "75"]);

  const readers = [openLocked(path, { shared: true }), await openLockedAsync(path, { shared: true, wait: false })];
  assert.throws(() => openLocked(path, { wait: false }), BlockingIOError);
  for (const reader of readers) await reader.close();

  const holder = child("hold", path);
  await once(holder.stdout, "data");
  assert.throws(() => openLocked(path, "w", { wait: false }), BlockingIOError);
  await assert.rejects(openLockedAsync(path, "w", { signal: AbortSignal.timeout(50) }), { name: "TimeoutError" });
  assert.equal(readFileSync(path, "utf8"), "75");
  const waiting = openLockedAsync(path, "w");
  holder.kill();
  const next = await waiting;
  await next.write("n");
  await next.close();
  assert.equal(readFileSync(path, "utf8"), "n");

  const temporary = openTemporary("w+");
  const name = temporary.path;
  temporary.write("é");
  temporary.flush();
  assert.equal(readFileSync(name, "utf8"), "é");
  temporary.close();
  assert.equal(existsSync(name), false);
}

if (role === "count") count(given);
else if (role === "hold") hold(given);
else await check();
