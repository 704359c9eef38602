import { once } from "node:events";
import fs from "node:fs";
import { AsyncFileIO, open } from "layerio/async";
import { describe, expect, test } from "vitest";
import { node, shell, start } from "../support/child.js";
import { failure, file, using } from "../support/helpers.js";
import { fifo, openCountOf } from "./support.js";

const untilOpenCount = (path, count) => expect.poll(() => openCountOf(path), { timeout: 30_000 }).toBe(count);

describe.each(["r", "w"])("an open for %s that waits", (mode) => {
  test("holds up neither other files nor process.exit", async () => {
    const source = `for (let count = 0; count < 8; count++) void io.open("${fifo()}", "${mode}");
      console.log(await (await io.open("${file("plain")}")).read());
      process.exit(7);`;
    expect(await shell(node("layerio/async", source))).toEqual({ code: 7, stdout: "plain\n", stderr: "" });
  });

  test("can be aborted, and never opens the other end", async () => {
    const path = fifo();
    // It blocks in the same direction, so that it would go on if the other end were ever opened.
    const other = start(`echo begun; exec 3${mode === "r" ? "<" : ">"}${path}; test -e ${path}.allowed`);
    await once(other.stdout, "data");
    expect((await failure(() => open(path, mode, { signal: AbortSignal.timeout(50) }))).name).toBe("TimeoutError");
    await untilOpenCount(path, 0);
    fs.writeFileSync(`${path}.allowed`, "");
    const bothEnds = fs.openSync(path, "r+");
    expect((await other.done).code).toBe(0);
    fs.closeSync(bothEnds);
  });
});

test.each(["", "a", "a".repeat(200_000)].map((text) => [text.length, text]))(
  "a writer that sends %i bytes and leaves is noticed, whoever comes first",
  async (_length, text) => {
    for (const delay of [0, 0.1]) {
      const path = fifo();
      const writer = start(`echo begun; sleep ${delay}; cat ${file(text)} > ${path}`);
      await once(writer.stdout, "data");
      expect(await using(open(path), (stream) => stream.read())).toBe(text);
    }
  },
);

test("once an open for reading has been aborted, the pipe has no reader", async () => {
  const path = fifo();
  const writeNow = () => fs.closeSync(fs.openSync(path, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK));
  const controller = new AbortController();
  const opening = failure(() => open(path, { signal: controller.signal }));
  // It has two descriptors while it waits.
  await untilOpenCount(path, 2);
  controller.abort();
  expect((await opening).name).toBe("AbortError");
  expect(writeNow).toThrow("ENXIO");
});

test.each([0, 2])("close ends the wait for a writer, once %i descriptors are open", async (count) => {
  const path = fifo();
  const raw = new AsyncFileIO(path);
  if (count > 0) await untilOpenCount(path, count);
  await raw.close();
  await untilOpenCount(path, 0);
});

test("close ends the wait for a writer, if the pipe is open but not yet examined", async () => {
  const source = `const { fstat } = fs;
    fs.fstat = (...values) => { fs.fstat = fstat; raw.close().then(() => console.log("closed")); fstat(...values); };
    const raw = new io.AsyncFileIO("${fifo()}");`;
  expect((await shell(node("layerio/async", source))).stdout).toBe("closed\n");
});

test("a pipe that is removed while a writer waits does not become a regular file", async () => {
  const path = fifo();
  const source = `const { stat } = fs;
    fs.stat = (path, done) => stat(path, (...results) => { fs.unlinkSync(path); done(...results); });
    await io.open("${path}", "w").catch((error) => console.log(error.name));`;
  expect([(await shell(node("layerio/async", source))).stdout, fs.existsSync(path)]).toEqual([
    "FileNotFoundError\n",
    false,
  ]);
});

test("both ends open in one process before anything is written", async () => {
  const path = fifo();
  const [writer, reader] = await Promise.all([open(path, "w"), open(path)]);
  expect((await failure(() => reader.readline({ signal: AbortSignal.timeout(10) }))).name).toBe("TimeoutError");
  await writer.write("a\n");
  await writer.close();
  expect(await using(reader, (stream) => stream.readlines())).toEqual(["a\n"]);
});

test("a descriptor that cannot be made non-blocking is aborted without loss", async () => {
  const path = fifo();
  const source = `Object.defineProperty(process, "platform", { value: "darwin" });
    const { open } = await import("layerio/async");
    const [writer, reader] = [fs.openSync("${path}", "r+"), fs.openSync("${path}", "r")];
    const stream = await open(reader, { closefd: false });
    await stream.readline({ signal: AbortSignal.timeout(20) }).catch((error) => console.log(error.name));
    fs.writeSync(writer, "late");
    fs.closeSync(writer);
    console.log(await stream.read());`;
  expect((await shell(node("node:os", source))).stdout).toBe("TimeoutError\nlate\n");
});
