import fs from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { Log, take, tick, yields } from "../runtimes/follow-log.mjs";
import { cases } from "../runtimes/follow-rotations.mjs";

const onPosix = {
  async "a hole of a terabyte is not read"(log) {
    const fd = fs.openSync(log.path, "w");
    fs.writeSync(fd, "far\n", 2 ** 40);
    fs.closeSync(fd);
    await yields(log.follow(), ["far"]);
  },
  async "a link to a log that is rotated in another directory"(log) {
    log.write("a", "b");
    const link = join(fs.mkdtempSync(log.at("links")), "container.log");
    fs.symlinkSync("../app.log", link);
    const follower = log.follow({}, link);
    await take(follower, 1);
    await log.rotate("gzip", "c");
    await log.rotate("gzip", "d");
    await yields(log.follow({ from: follower.checkpoint }, link), ["b", "c", "d"]);
    await log.delivers(follower, ["b", "c", "d"]);
  },
  async "a link that is pointed at each day's file"(log) {
    async function begin(day, text) {
      await tick();
      fs.writeFileSync(log.at(`app-2026-12-${day}.log`), text);
      fs.rmSync(log.path, { force: true });
      fs.symlinkSync(`app-2026-12-${day}.log`, log.path);
    }
    await begin(19, "a\nb\n");
    const from = await log.checkpointAfter(1);
    await begin(20, "c\n");
    await begin(21, "d\n");
    await log.delivers(log.follow({ from }), ["b", "c", "d"]);
  },
  async "numbers that count upwards"(log) {
    for (const number of [1, 2, 3]) {
      log.write(`in ${number}`);
      if (number === 2) log.from = log.follow().checkpoint;
      fs.renameSync(log.path, `${log.path}.${number}`);
      if (number < 3) await new Promise((resolve) => setTimeout(resolve, 1100));
    }
    await log.delivers(log.follow({ from: log.from }), ["in 2", "in 3"]);
  },
};

// The cases mostly wait, so all of them run at once.
const outcomes = Object.entries({ ...cases, ...(process.platform === "win32" ? {} : onPosix) }).map(([name, body]) => {
  let outcome;
  return [name, () => (outcome ??= Log.check(body))];
});

test.each(outcomes)("%s", (_, run) => {
  for (const [, start] of outcomes) start().catch(() => {});
  return run();
});
