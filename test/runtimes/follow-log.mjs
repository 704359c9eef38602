// A log in a directory of its own, and what programs do to one. It needs only Node, so that it also runs under Wine.
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { follow } from "layerio/async";

const warnings = [];
process.removeAllListeners("warning").on("warning", (warning) => warnings.push(warning));

/** Longer than a tick of the clock that file systems use. */
export const tick = () => sleep(25);

export const textOf = (lines) => lines.map((line) => `${line}\n`).join("");

export async function take(follower, count) {
  const lines = [];
  while (lines.length < count) lines.push((await follower.next()).value);
  return lines;
}

/** Checks the next lines one by one, so that a wrong one fails at once rather than leave the test waiting. */
export async function yields(follower, lines) {
  for (const line of lines) assert.equal((await follower.next()).value, line);
}

export class Log {
  directory = fs.mkdtempSync(join(tmpdir(), "layerio-follow-"));
  path = join(this.directory, "app.log");
  #followers = [];
  #rotations = 0;

  at = (name) => join(this.directory, name);
  write = (...lines) => fs.appendFileSync(this.path, textOf(lines));

  follow(options, path = this.path) {
    this.#followers.push(follow(path, options));
    return this.#followers.at(-1);
  }

  /** The checkpoint of a follower that has stopped after `count` lines. */
  async checkpointAfter(count, options) {
    const follower = this.follow(options);
    await take(follower, count);
    await follower.return();
    return follower.checkpoint;
  }

  /** The checkpoint of a follower that has stopped while it waited for its first line. */
  async idleCheckpoint(options) {
    const follower = this.follow(options);
    const first = follower.checkpoint;
    const step = follower.next();
    for (let tries = 0; follower.checkpoint === first && tries < 20; tries++) await tick();
    await follower.return();
    assert.equal((await step).done, true);
    return follower.checkpoint;
  }

  /** Checks that `follower` gives `lines` and nothing else, as far as the end of the live file. */
  async delivers(follower, lines, encode = (text) => text) {
    await yields(follower, lines);
    fs.appendFileSync(this.path, encode("the end\n"));
    await yields(follower, ["the end"]);
  }

  /** Moves the live content away in one of the `WAYS`, and begins the live file with `lines`. */
  async rotate(way, ...lines) {
    await tick();
    const isDated = way.startsWith("dated");
    const name = isDated ? `${this.path}-202612${10 + this.#rotations}` : `${this.path}.1`;
    for (let number = isDated ? 0 : this.#rotations; number > 0; number--) {
      for (const end of ["", ".gz"].filter((end) => fs.existsSync(`${this.path}.${number}${end}`))) {
        fs.renameSync(`${this.path}.${number}${end}`, `${this.path}.${number + 1}${end}`);
      }
    }
    this.#rotations++;
    if (way.startsWith("copytruncate")) fs.writeFileSync(name, fs.readFileSync(this.path));
    else fs.renameSync(this.path, name);
    if (way.endsWith("gzip")) this.compress(name);
    fs.writeFileSync(this.path, "");
    await tick();
    this.write(...lines);
  }

  /** As gzip does it, which keeps the time. */
  compress(path) {
    const { atime, mtime } = fs.statSync(path);
    fs.writeFileSync(`${path}.gz`, gzipSync(fs.readFileSync(path)));
    fs.utimesSync(`${path}.gz`, atime, mtime);
    fs.rmSync(path);
  }

  async warnings() {
    await tick();
    return warnings.filter(({ message }) => message.includes(this.directory.slice(-6)));
  }

  /** Runs one case on a new log. Unless the case gives a pattern for one warning, there must be none. */
  static async check(body) {
    const log = new Log();
    try {
      const pattern = await body(log);
      const emitted = await log.warnings();
      assert.deepEqual(
        emitted.map(({ code, message }) => (pattern?.test(message) ? code : message)),
        pattern ? ["LAYERIO_LINES_LOST"] : [],
      );
    } finally {
      await Promise.all(log.#followers.map((follower) => follower.return()));
      fs.rmSync(log.directory, { recursive: true, force: true });
    }
  }
}

export const WAYS = ["rename", "gzip", "dated", "dated gzip", "copytruncate", "copytruncate gzip"];
