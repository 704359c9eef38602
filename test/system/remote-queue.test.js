import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { serveFile } from "../remote/file-server.js";
import { freePort, startServer } from "../remote/programs.js";
import { newDirectory } from "../support/helpers.js";

test("the word count with BullMQ is exact although a worker is killed in the middle of a job", async () => {
  const port = await freePort();
  const values = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dir", newDirectory()];
  onTestFinished(await startServer("redis-server", values, port));
  function run(...command) {
    const env = { ...process.env, REDIS_URL: `redis://127.0.0.1:${port}`, LOCK_MS: "4000" };
    const stdio = ["ignore", "pipe", "inherit"];
    const child = spawn(process.execPath, ["examples/word-count-queue.mjs", ...command], { env, stdio });
    onTestFinished(() => void child.kill("SIGKILL"));
    return child;
  }

  // The first worker gets half of the third of six ranges, and then nothing more.
  const isThird = ({ range }) => Math.abs(Number(range.match(/\d+/)[0]) - 1_000_000) < 1000;
  const stalled = new EventTarget();
  const content = Buffer.from("Größe, größe; 東京\r\nthe THE the\n".repeat(75_001));
  const server = await serveFile(content, (answer, request) => {
    if (server.requests.find(isThird) !== request) return answer;
    stalled.dispatchEvent(new Event("stall"));
    return { ...answer, stallAt: 250_000 };
  });

  const victim = run("work");
  const counter = run("count", server.url, "500000");
  const outcome = Promise.all([text(counter.stdout), once(counter, "exit")]);
  await once(stalled, "stall");
  victim.kill("SIGKILL");
  run("work");
  run("work");

  expect(await outcome).toEqual(["450006 words, 3 distinct\n225003 the\n150002 größe\n75001 東京\n", [0, null]]);
  expect(server.requests.filter(isThird).length).toBeGreaterThan(1);
});
