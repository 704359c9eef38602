import { once } from "node:events";
import { mkdirSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { BlockingIOError, FileNotFoundError, readText, ValueError } from "layerio";
import { openLocked, openLockedAsync } from "layerio/lock";
import { describe, expect, onTestFinished, test } from "vitest";
import { node, shell, start } from "../support/child.js";
import { contentOf, failure, file, newDirectory, sleep, using } from "../support/helpers.js";

/** A process that has the lock until its input ends. */
async function holder(path) {
  const source = `const file = io.openLocked("${path}", "r+"); fs.writeSync(1, "held"); fs.readFileSync(0); file.close();`;
  const child = start(`exec ${node("layerio/lock", source)}`);
  onTestFinished(() => child.kill("SIGKILL"));
  await once(child.stdout, "data");
  return child;
}

describe.each([
  ["openLocked", openLocked],
  ["openLockedAsync", openLockedAsync],
])("%s", (name, lock) => {
  const isTaken = (path, options) =>
    using((async () => lock(path, "r", { wait: false, ...options }))(), () => false).catch((error) => {
      if (error instanceof BlockingIOError) return true;
      throw error;
    });

  test("several processes count without losing a step", async () => {
    const path = file("0");
    const source = `for (let step = 0; step < 40; step++) {
      const file = await io.${name}("${path}", "r+");
      const count = Number(await file.read());
      await file.seek(0);
      await file.write(String(count + 1));
      await file.close();
    }`;
    const outcomes = await Promise.all([1, 2, 3].map(() => shell(node("layerio/lock", source))));
    expect([outcomes.map(({ stderr }) => stderr), contentOf(path)]).toEqual([["", "", ""], "120"]);
  });

  test("shared locks admit each other and no other, until they are closed", async () => {
    const path = file("a");
    await using(lock(path, { shared: true }), async () => {
      expect([await isTaken(path, { shared: true }), await isTaken(path)]).toEqual([false, true]);
    });
    await using(lock(path), async () => expect(await isTaken(path, { shared: true })).toBe(true));
    expect(await isTaken(path)).toBe(false);
  });

  test('"w" empties the file only under the lock, which dies with its holder', async () => {
    const path = file("old");
    const child = await holder(path);
    expect(await failure(() => lock(path, "w", { wait: false }))).toBeInstanceOf(BlockingIOError);
    expect(contentOf(path)).toBe("old");
    child.kill("SIGKILL");
    await using(lock(path, "w"), (stream) => stream.write("n"));
    expect(contentOf(path)).toBe("n");
  });

  test.each(["log.gz", "log.br", "log"])("%s is made, added to and read with a compression", async (base) => {
    const path = `${newDirectory()}/new/${base}`;
    const options = { compression: "auto", createParents: true };
    for (const mode of ["w", "a"]) await using(lock(path, mode, options), (stream) => stream.writeline(mode));
    expect([readText(path, options), contentOf(path) === "w\na\n"]).toEqual(["w\na\n", base === "log"]);
    await using(lock(path, options), async (stream) => {
      expect([await stream.read(), await isTaken(path)]).toEqual(["w\na\n", true]);
    });
    expect(await isTaken(path)).toBe(false);
  });

  test("an opener may go elsewhere than the path", async () => {
    const path = file("old");
    let calls = 0;
    const opener = (_, flags) => (++calls > 1 ? expect.unreachable() : openSync(path, flags));
    await using(lock("elsewhere", "w", { opener }), async () => expect(await isTaken(path)).toBe(true));
    expect(contentOf(path)).toBe("");
  });

  test("bad arguments touch nothing", async () => {
    const directory = newDirectory();
    const path = `${directory}/a`;
    expect(await failure(() => lock(path, "w", { shared: true }))).toBeInstanceOf(ValueError);
    expect(await failure(() => lock(path, "w", { wait: 1 }))).toBeInstanceOf(TypeError);
    expect(await failure(() => lock(1, "w"))).toBeInstanceOf(TypeError);
    expect(await failure(() => lock(path))).toBeInstanceOf(FileNotFoundError);
    expect(readdirSync(directory)).toEqual([]);
  });
});

test("a blocking call refuses to wait for its own thread", async () => {
  const path = file("");
  await using(openLockedAsync(path), async () => expect((await failure(() => openLocked(path))).code).toBe("EDEADLK"));
  openLocked(path).close();
});

test.each([
  ["grown", (path) => writeFileSync(path, "longer"), 6],
  ["replaced", (path) => renameSync(file("new"), path), 3],
  ["removed", (path) => rmSync(path), 0],
])("a file that has %s during the wait is taken as it is then", async (_, change, size) => {
  const path = file("a");
  const first = openLocked(path);
  const waiting = openLockedAsync(path, "a");
  await sleep(30);
  change(path);
  first.close();
  await using(waiting, async (stream) => {
    expect(await stream.tell()).toBe(size);
    expect(await failure(() => openLocked(path, { wait: false }))).toBeInstanceOf(BlockingIOError);
  });
});

test("progress counts the size that the file has once it is locked", async () => {
  const path = file("a long content");
  const first = openLocked(path, "r+");
  const totals = new Set();
  const waiting = openLockedAsync(path, { onProgress: ({ total }) => totals.add(total) });
  await sleep(30);
  first.truncate(6);
  first.close();
  expect([await using(waiting, (stream) => stream.read()), [...totals]]).toEqual(["a long", [6]]);
});

test("a change of the working directory during the wait does not lead to another file", async () => {
  const directory = newDirectory();
  mkdirSync(`${directory}/sub`);
  writeFileSync(`${directory}/sub/a`, "other");
  const source = `process.chdir("${directory}");
    const first = io.openLocked("a", "w");
    const waiting = io.openLockedAsync("a", "w");
    await new Promise((resolve) => setTimeout(resolve, 30));
    process.chdir("sub");
    fs.rmSync("../a");
    first.close();
    const second = await waiting;
    await second.write("new");
    await second.close();`;
  const { stderr } = await shell(node("layerio/lock", source));
  expect([stderr, contentOf(`${directory}/a`), contentOf(`${directory}/sub/a`)]).toEqual(["", "new", "other"]);
});

test("waiting calls leave Node's pool free, and can be aborted", async () => {
  const path = file("a");
  await holder(path);
  const controller = new AbortController();
  const waiting = Array.from({ length: 8 }, () =>
    failure(() => openLockedAsync(path, "w", { signal: controller.signal })),
  );
  await sleep(30);
  expect(await readFile(path, "utf8")).toBe("a");
  controller.abort();
  expect(await Promise.all(waiting)).toEqual(Array(8).fill(controller.signal.reason));
});
