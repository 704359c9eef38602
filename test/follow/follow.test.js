import { appendFileSync, existsSync, readdirSync, readlinkSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { encode, FileNotFoundError } from "layerio";
import { follow } from "layerio/async";
import { expect, test } from "vitest";
import { collect, failure, file, sleep } from "../support/helpers.js";
import { following } from "./following.js";

const next = async (follower) => (await follower.next()).value;

test.each(["utf-8", "utf-16"])(
  "a record that arrives byte by byte is held back until it ends (%s)",
  async (encoding) => {
    const path = file("");
    const follower = following(path);
    const lines = Promise.all([next(follower), next(follower)]);
    for (const byte of encode("a\né😀\r\n", encoding)) {
      appendFileSync(path, Uint8Array.of(byte));
      await sleep(3);
    }
    expect(await lines).toEqual(["a", "é😀"]);
  },
);

test("a stored position resumes after the last line that was yielded", async () => {
  const path = file("\ufeffone\ntwo\nthr");
  const first = following(path);
  expect([first.position, await next(first), first.position]).toEqual([0, "one", 7]);
  const second = following(path, { from: JSON.parse(JSON.stringify(first.position)) });
  expect(await next(second)).toBe("two");
  appendFileSync(path, "ee\n");
  expect([await next(second), second.position]).toEqual(["three", 17]);
  expect(await next(following(path, { from: 1000 }))).toBe("one");
});

test.each([
  ["shorter", "new"],
  ["longer", "a new line that passes the old end"],
])("a file that is truncated and becomes %s", async (_, line) => {
  const path = file("old line\n");
  const follower = following(path);
  await next(follower);
  writeFileSync(path, `${line}\n`);
  expect([await next(follower), follower.position]).toEqual([line, line.length + 1]);
});

test("a rotation loses none of the old file's last lines", async () => {
  const path = file("one\n");
  const follower = following(path);
  await next(follower);
  renameSync(path, `${path}.1`);
  const waiting = next(follower);
  await sleep(20);
  writeFileSync(path, "");
  await sleep(20);
  appendFileSync(`${path}.1`, "two\nunfinished");
  appendFileSync(path, "three\n");
  expect([await waiting, await next(follower), await next(follower), follower.position]).toEqual([
    "two",
    "unfinished",
    "three",
    6,
  ]);
  rmSync(path);
  writeFileSync(path, "four\n");
  expect(await next(follower)).toBe("four");
});

test("an abort ends it quietly, with the position before the unfinished line", async () => {
  const follower = follow(file("a\nb"), { signal: AbortSignal.timeout(300) });
  expect([await collect(follower), follower.position]).toEqual([["a"], 2]);
});

test("a missing file is an error", async () => {
  expect(await failure(() => collect(follow(file())))).toBeInstanceOf(FileNotFoundError);
});

test("a truncation in the middle of a character is survived, and other bad bytes are not", async () => {
  const path = file(Buffer.from("one\ncut \xc3", "latin1"));
  const follower = following(path);
  await next(follower);
  writeFileSync(path, Buffer.from("new\n\xff\n", "latin1"));
  expect([await next(follower), await next(follower)]).toEqual(["cut \ufffd", "new"]);
  expect((await failure(() => next(follower))).name).toBe("UnicodeDecodeError");
});

test.runIf(process.platform === "linux")("an abort between two steps closes the file", async () => {
  const [path, controller] = [file("a\nb\n"), new AbortController()];
  const isOpen = () =>
    readdirSync("/dev/fd").some((fd) => existsSync(`/dev/fd/${fd}`) && readlinkSync(`/dev/fd/${fd}`) === path);
  await next(follow(path, { signal: controller.signal }));
  expect(isOpen()).toBe(true);
  controller.abort();
  await expect.poll(isOpen).toBe(false);
});
