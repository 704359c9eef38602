// What a follower must get right about rotation, by name. Each case is given a `Log`.
import assert from "node:assert/strict";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { encode } from "layerio";
import { take, textOf, tick, WAYS, yields } from "./follow-log.mjs";

const numbered = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix} é ${index}`);
const BANNER = numbered("the same banner", 200);
const wide = (text) => Buffer.from(text, "utf16le");

const inEveryWay = {
  async "several rotations while the reader is down"(log, way) {
    log.write("older");
    await log.rotate(way, "a", "b");
    const from = await log.checkpointAfter(1);
    log.write("c");
    const later = numbered("a longer generation", 11);
    for (const line of later) await log.rotate(way, line);
    await log.delivers(log.follow({ from }), ["b", "c", ...later]);
  },
  async "several rotations between two steps"(log, way) {
    log.write("older");
    const lines = numbered("first", 3000);
    await log.rotate(way, ...lines);
    const follower = log.follow();
    await take(follower, 1);
    for (const line of ["x", "y", "z"]) await log.rotate(way, line);
    await log.delivers(follower, [...lines.slice(1), "x", "y", "z"]);
  },
  async "a restart after each line of a backlog"(log, way) {
    log.write("a", "b");
    let from = log.follow().checkpoint;
    await log.rotate(way, "c");
    await log.rotate(way);
    await log.rotate(way, "d", "e");
    for (const line of "abcde") {
      const follower = log.follow({ from });
      await yields(follower, [line]);
      await follower.return();
      from = follower.checkpoint;
    }
    await log.delivers(log.follow({ from }), []);
  },
  async "a checkpoint of an empty file"(log, way) {
    log.write("older");
    await log.rotate(way);
    const from = await log.idleCheckpoint();
    log.write("a");
    await log.rotate(way, "b");
    await log.rotate(way, "c");
    await log.delivers(log.follow({ from }), ["a", "b", "c"]);
  },
  async "a checkpoint before the first step, of a file that is written to at once"(log, way) {
    const ofMissing = log.follow({ wait: true }).checkpoint;
    fs.writeFileSync(log.path, "");
    const ofEmpty = log.follow().checkpoint;
    log.write("a");
    await log.rotate(way, "b");
    for (const from of [ofMissing, ofEmpty]) await yields(log.follow({ from }), ["a", "b"]);
    await log.rotate(way);
    const from = log.follow({ last: 0 }).checkpoint;
    log.write("c");
    await log.rotate(way, "d");
    await log.delivers(log.follow({ from }), ["c", "d"]);
  },
  async "a checkpoint that is asked for early holds for its own follower too"(log, way) {
    log.write("older");
    await log.rotate(way);
    const followers = [log.follow(), log.follow({ last: 0 })];
    assert.equal(followers[0].checkpoint, followers[1].checkpoint);
    log.write("a");
    await log.rotate(way, "b");
    for (const follower of followers) await yields(follower, ["a", "b"]);
  },
  async "a checkpoint before a generation that holds only the banner"(log, way) {
    log.write("name,value");
    const from = await log.checkpointAfter(1);
    await log.rotate(way, "name,value", "a,1");
    await log.rotate(way, "name,value", "b,2");
    await log.delivers(log.follow({ from }), ["name,value", "a,1", "name,value", "b,2"]);
  },
  async "a checkpoint within a banner that every generation has"(log, way) {
    log.write(...BANNER, "older");
    await log.rotate(way, ...BANNER);
    const from = await log.checkpointAfter(BANNER.length);
    log.write("a");
    await log.rotate(way, ...BANNER, "b");
    await log.rotate(way, ...BANNER, "c");
    await log.delivers(log.follow({ from }), ["a", ...BANNER, "b", ...BANNER, "c"]);
  },
};

const unlessCopied = {
  async "generations with identical content"(log, way) {
    log.write("ok", "done");
    await log.rotate(way, "ok", "done");
    const from = await log.checkpointAfter(1);
    await log.rotate(way, "ok", "done");
    await log.rotate(way, "ok", "done");
    await log.delivers(log.follow({ from }), ["done", "ok", "done", "ok", "done"]);
  },
  async "a rotation at each file that the search opens"(log, way) {
    log.write("a", "b");
    const from = await log.checkpointAfter(1);
    await log.rotate(way, "c");
    const later = numbered("later", 5);
    const left = [...later];
    let opens = 0;
    async function opener(path, flags) {
      if (left.length > 0 && opens++ % 3 !== 1) await log.rotate(way, left.shift());
      return fs.openSync(path, flags);
    }
    const follower = log.follow({ from, opener });
    await yields(follower, ["b", "c"]);
    await log.delivers(follower, later.slice(0, later.length - left.splice(0).length));
  },
  async "content that is gone for good"(log, way) {
    log.write("older");
    await log.rotate(way, "a", "b");
    const from = await log.checkpointAfter(1);
    await log.rotate(way, "a longer line");
    await log.rotate(way, "live");
    const lost = way.startsWith("dated") ? "app.log-20261211" : "app.log.2";
    fs.rmSync(log.at(way.endsWith("gzip") ? `${lost}.gz` : lost));
    await log.delivers(log.follow({ from }), ["a longer line", "live"]);
    return /is gone/;
  },
};

function crossed(bodies, ways) {
  const pairs = Object.entries(bodies).flatMap(([name, body]) =>
    ways.map((way) => [`${name} (${way})`, (log) => body(log, way)]),
  );
  return Object.fromEntries(pairs);
}

const rotations = {
  async "a new file with the old one's inode and first bytes"(log) {
    log.write(...BANNER, "a");
    const from = await log.checkpointAfter(BANNER.length + 1);
    fs.writeFileSync(log.path, textOf([...BANNER, "another line"]));
    await log.delivers(log.follow({ from }), [...BANNER, "another line"]);
    return /is gone/;
  },
  async "a log that has been moved to another disk"(log) {
    log.write("a", "b");
    const from = await log.checkpointAfter(1);
    fs.copyFileSync(log.path, log.at("other.log"));
    await yields(log.follow({ from }, log.at("other.log")), ["b"]);
  },
  async "copytruncate under a reader that has seen only the banner"(log) {
    log.write("name,value");
    const follower = log.follow();
    await take(follower, 1);
    const step = follower.next();
    log.write("name,value");
    await step;
    await tick();
    log.write("a,1");
    await log.rotate("copytruncate", "name,value", "name,value", "b,2");
    await log.delivers(follower, ["a,1", "name,value", "name,value", "b,2"]);
  },
  async "a copy whose original has not been truncated yet"(log) {
    log.write("a", "b");
    const from = await log.checkpointAfter(1);
    await tick();
    fs.writeFileSync(`${log.path}.1`, "a\nb\n");
    log.write("c");
    await log.delivers(log.follow({ from }), ["b", "c"]);
  },
  async "a copy that lacks the last lines that were read"(log) {
    log.write("a");
    await tick();
    fs.writeFileSync(`${log.path}.1`, "a\n");
    log.write("b");
    const follower = log.follow();
    await take(follower, 2);
    fs.writeFileSync(log.path, "c\n");
    await log.delivers(follower, ["c"]);
  },
  async "a truncation with no copy, under a reader that is behind"(log) {
    const lines = numbered("first", 3000);
    log.write(...lines);
    const follower = log.follow();
    const { value: batch } = await follower.batches().next();
    assert.deepEqual(batch, lines.slice(0, batch.length));
    fs.writeFileSync(log.path, "new\n");
    await log.delivers(follower, ["new"]);
    return /truncated before they were read/;
  },
  async "a log that is renamed, copied and deleted"(log) {
    log.write("a", "b");
    const followers = [log.follow(), log.follow()];
    for (const follower of followers) await take(follower, 1);
    await tick();
    fs.renameSync(log.path, `${log.path}.tmp`);
    fs.writeFileSync(`${log.path}.1`, "a\nb\n");
    log.write("c");
    await yields(followers[0], ["b", "c"]);
    fs.rmSync(`${log.path}.tmp`);
    await log.delivers(followers[1], ["b", "c"]);
  },
  async "a late write to the generation before an empty log does not make that new"(log) {
    log.write("older");
    await log.rotate("rename");
    const follower = log.follow({ last: 0 });
    await tick();
    fs.appendFileSync(`${log.path}.1`, "late\n");
    await log.delivers(follower, []);
  },
  async "files with similar names"(log) {
    log.write("a", "b");
    const from = await log.checkpointAfter(1);
    await log.rotate("rename", "c");
    const names = "app.log2 app.log.json app.log.0.bak app.log-errors app-0.log app.0.log app.logger.0 myapp.log.0";
    for (const name of [...names.split(" "), "app-errors.log-20261221"]) fs.writeFileSync(log.at(name), "stranger\n");
    fs.writeFileSync(log.at("app.log.bak"), "a\n");
    fs.mkdirSync(log.at("app.log.0"));
    await log.delivers(log.follow({ from }), ["b", "c"]);
  },
  async "another log that has the same lines is no copy"(log) {
    log.write("a", "b");
    const follower = log.follow();
    await take(follower, 2);
    const from = follower.checkpoint;
    await tick();
    for (const name of ["app-all.log", "app.log.shipped"]) fs.writeFileSync(log.at(name), "a\nb\nstranger\n");
    fs.writeFileSync(log.at("app-1234567.log"), "of another process\n");
    fs.writeFileSync(log.path, "c\n");
    for (const one of [follower, log.follow({ from })]) await yields(one, ["c"]);
    return /is gone/;
  },
  async "an earlier generation with the same banner is no copy"(log) {
    log.write("name,value", "older,1");
    await log.rotate("rename", "name,value");
    const anHourAgo = new Date(Date.now() - 3_600_000);
    fs.utimesSync(`${log.path}.1`, anHourAgo, anHourAgo);
    const follower = log.follow();
    await take(follower, 1);
    const from = follower.checkpoint;
    fs.writeFileSync(log.path, "new,2\n");
    for (const one of [follower, log.follow({ from })]) await yields(one, ["new,2"]);
    return /is gone/;
  },
  async "a checkpoint of an empty file that gets a doubtful name"(log) {
    log.write();
    const from = log.follow().checkpoint;
    await tick();
    log.write("a");
    fs.renameSync(log.path, log.at("app.1.log"));
    log.write("b");
    // Without times of birth, the inode may as well be a stranger's by now.
    const { birthtimeMs, mtimeMs } = fs.statSync(log.directory);
    await log.delivers(log.follow({ from }), [0, mtimeMs].includes(birthtimeMs) ? ["b"] : ["a", "b"]);
  },
  async "an empty log that is moved out of sight, and then written to"(log) {
    log.write();
    let opener;
    const opened = new Promise((resolve) => {
      opener = (path, flags) => {
        resolve();
        return fs.openSync(path, flags);
      };
    });
    const reading = log.delivers(log.follow({ opener }), ["a", "b"]);
    await opened;
    await sleep(300);
    fs.renameSync(log.path, log.at("elsewhere"));
    fs.appendFileSync(log.at("elsewhere"), "a\n");
    log.write("b");
    await reading;
  },
  async "the rest of a cut character comes to the old file after all"(log) {
    const bytes = Buffer.from("a\nb東c\nd\n");
    fs.writeFileSync(log.path, bytes.subarray(0, 4));
    const follower = log.follow();
    await take(follower, 1);
    await log.rotate("rename", "new");
    await yields(follower, ["b\ufffd", "new"]);
    const from = follower.checkpoint;
    fs.appendFileSync(`${log.path}.1`, bytes.subarray(4, 7));
    const step = follower.next();
    await sleep(300);
    assert.equal(follower.checkpoint.split(",")[0], from.split(",")[0]);
    fs.appendFileSync(`${log.path}.1`, Buffer.concat([bytes.subarray(7), Buffer.of(0x80, 10)]));
    assert.equal((await step).value, "\ufffd\ufffdc");
    await yields(log.follow({ from: follower.checkpoint }), ["d"]);
    await yields(follower, ["d"]);
    await assert.rejects(follower.next(), { name: "UnicodeDecodeError" });
    await yields(log.follow({ from }), ["\ufffd\ufffdc", "d"]);
  },
  async "a compressed file beside its source"(log) {
    log.write("a", "b");
    const from = await log.checkpointAfter(1);
    await log.rotate("rename", "c");
    await log.rotate("rename", "d");
    fs.writeFileSync(`${log.path}.2.gz`, gzipSync("a\nb\n"));
    fs.writeFileSync(`${log.path}.1.gz`, gzipSync("c\n").subarray(0, 12));
    await log.delivers(log.follow({ from }), ["b", "c", "d"]);
  },
  async "a compressed file that is still being written"(log) {
    const lines = numbered("line", 5000);
    log.write(...lines);
    const from = await log.checkpointAfter(2500);
    const packed = gzipSync(textOf(lines));
    fs.writeFileSync(`${log.path}.1.gz`, "");
    fs.writeFileSync(log.path, "new\n");
    const reading = log.delivers(log.follow({ from }), [...lines.slice(2500), "new"]);
    for (let start = 0; start < packed.length; start += 4000) {
      await sleep(100);
      fs.appendFileSync(`${log.path}.1.gz`, packed.subarray(start, start + 4000));
    }
    await reading;
  },
  async "a compressed file that stays cut off"(log) {
    log.write("a");
    const from = await log.checkpointAfter(1);
    await log.rotate("gzip", "b");
    await log.rotate("gzip", "c");
    fs.writeFileSync(`${log.path}.1.gz`, gzipSync("b\n").subarray(0, -4));
    await log.delivers(log.follow({ from }), ["b", "c"]);
    return /app\.log\.1\.gz.* cannot be read to its end/;
  },
  async "a writer that is slow to leave the old file, across a restart too"(log) {
    log.write("a");
    const follower = log.follow();
    await take(follower, 1);
    await log.rotate("rename", "quick");
    await yields(follower, ["quick"]);
    fs.appendFileSync(`${log.path}.1`, "slow\nslower\n");
    await yields(follower, ["slow"]);
    assert.equal(follower.position, 6);
    await follower.return();
    await log.rotate("gzip", "new");
    await log.delivers(log.follow({ from: follower.checkpoint }), ["slower", "new"]);
  },
  async "a writer that never leaves the old file does not hold up the new one"(log) {
    log.write("old");
    const follower = log.follow();
    await take(follower, 1);
    await log.rotate("rename", "new");
    const lines = [];
    while (lines.length < 10) {
      fs.appendFileSync(`${log.path}.1`, "old\n");
      lines.push(...(await take(follower, 1)));
    }
    assert.deepEqual(lines.sort(), ["new", ...Array(9).fill("old")]);
  },
  async "a log that is renamed and not created again"(log) {
    log.write("a", "b");
    const from = await log.checkpointAfter(1);
    fs.renameSync(log.path, `${log.path}.1`);
    await log.delivers(log.follow({ from }), ["b"]);
  },
};

const NAMES = {
  "numbers past 9": ["app.log.11", "app.log.10", "app.log.9", "app.log.0"],
  "dates with an index": ["app.log.2026-12-09", "app.log.2026-12-09.2", "app.log.2026-12-09.10", "app.log.2027-01-01"],
  "dates before the extension": ["app-2026-12-21T09-59-59.999.log", "app-2026-12-21T10-00-00.000.log"],
  "numbers before the extension": ["app.3.log", "app.2.log", "app.1.log"],
  "dates with the day first": ["app.log-31-12-2026", "app.log-01-01-2027"],
  "numbers and then dates": ["app.log.2", "app.log.1", "app.log-20261221"],
  "a name of no scheme": ["app.log.old"],
};

async function followsNames(log, kind) {
  log.write("a", "b");
  const from = await log.checkpointAfter(1);
  for (const name of NAMES[kind]) {
    await tick();
    fs.renameSync(log.path, log.at(name));
    log.write(`after ${name}`);
  }
  await log.delivers(log.follow({ from }), ["b", ...NAMES[kind].map((name) => `after ${name}`)]);
}

/** Truncates the log under a writer that does not append, and has got as far as `offset`. */
function writeAfterHole(log, offset, bytes) {
  const fd = fs.openSync(log.path, "w");
  fs.writeSync(fd, bytes, 0, bytes.length, offset);
  fs.closeSync(fd);
}

async function skipsHole(log, size) {
  log.write("a");
  const follower = log.follow();
  await take(follower, 1);
  writeAfterHole(log, size, Buffer.from("b\nc\0\0\0\0\n"));
  await yields(follower, ["b"]);
  assert.equal(follower.position, size + 2);
  await yields(log.follow({ from: follower.checkpoint }), ["c\0\0\0\0"]);
  await yields(log.follow({ last: 5 }), ["b"]);
}

async function keepsEncoding(log, encoding) {
  fs.writeFileSync(log.path, encode("\ufeffbefore\r\n", encoding));
  const follower = log.follow();
  await yields(follower, ["before"]);
  fs.writeFileSync(log.path, encode("after\r\n東京\r\n", encoding));
  await yields(follower, ["after"]);
  await yields(log.follow({ from: follower.checkpoint }), ["東京"]);
  await yields(follower, ["東京"]);
  writeAfterHole(log, 400, encode("a\r\nĀ\r\n", encoding));
  await yields(follower, ["a", "Ā"]);
  fs.writeFileSync(log.path, "plain é\n");
  await yields(follower, ["plain é"]);
}

async function resumesInEncoding(log, encoding) {
  const lines = ["日本", "語 a", "한글"].slice(0, encoding === "iso2022_kr" ? 3 : 2).concat("日", "本");
  fs.writeFileSync(log.path, encode(textOf(lines), encoding));
  await yields(log.follow({ last: 2, encoding }), lines.slice(-2));
  const from = await log.checkpointAfter(1, { encoding });
  await log.rotate("gzip");
  fs.writeFileSync(log.path, encode("本日\n", encoding));
  await yields(log.follow({ from, encoding }), [...lines.slice(1), "本日"]);
}

const text = {
  async "UTF-16 without a mark is refused, however it arrives"(log) {
    const refusal = { name: "UnicodeDecodeError", message: /UTF-16 without a byte-order mark/ };
    fs.writeFileSync(log.path, "");
    const refused = assert.rejects(log.follow().next(), refusal);
    for (const byte of wide("job\r\n")) {
      fs.appendFileSync(log.path, Uint8Array.of(byte));
      await tick();
    }
    await refused;
    await assert.rejects(log.follow({ from: 2 }).next(), refusal);
    await assert.rejects(log.follow({ encoding: "utf-16" }).next(), /byte-order mark/);
    writeAfterHole(log, 400, wide("job ended\r\n"));
    await assert.rejects(log.follow().next(), refusal);
    await yields(log.follow({ encoding: "utf-16-le" }), ["job ended"]);
  },
  async "a short or odd first line is not held back"(log) {
    for (const line of ["", "a", "\x1b[32mok", "key\0value"]) {
      fs.writeFileSync(log.path, `${line}\n`);
      await yields(log.follow(), [line]);
    }
  },
};

export const cases = {
  ...crossed(inEveryWay, WAYS),
  ...crossed(unlessCopied, WAYS.slice(0, 4)),
  ...rotations,
  ...crossed({ "the order of names": followsNames }, Object.keys(NAMES)),
  ...crossed({ "a hole is skipped": skipsHole }, [2, 900, 20_000_001]),
  ...crossed({ "a mark's encoding outlasts a truncation": keepsEncoding }, ["utf-16-le", "utf-16-be", "utf-32-be"]),
  ...crossed({ "marks and shifts": resumesInEncoding }, ["utf-16", "utf-8-sig", "utf-7", "iso2022_jp", "iso2022_kr"]),
  ...text,
};
