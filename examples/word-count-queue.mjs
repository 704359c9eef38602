// Counts the words of a URL on any number of machines, with BullMQ. REDIS_URL names the Redis that they share.
// node examples/word-count-queue.mjs work                       on each machine, once for each core
// node examples/word-count-queue.mjs count URL [bytes in a job]
import { Queue, QueueEvents, Worker } from "bullmq";

import { openUrl, SEEK_END } from "layerio/async";
import { countWords, rangesOf, report } from "./words.mjs";

const QUEUE = "word-count";
const connection = { url: process.env.REDIS_URL ?? "redis://127.0.0.1:6379" };

/** A job whose worker has been silent for this long goes to another. */
const LOCK_MS = Number(process.env.LOCK_MS ?? 30_000);

/**
 * A job changes nothing, and only returns its counts. So it can be run again, and still counts once.
 * @param {{ data: { url: string, start: number, end: number } }} job
 * @returns {Promise<[string, number][]>}
 */
async function countRange({ data: { url, start, end } }) {
  const counts = new Map();
  const file = await openUrl(url);
  try {
    for await (const line of file.lines({ start, end })) countWords(line, counts);
  } finally {
    await file.close();
  }
  return [...counts];
}

/**
 * @param {string} url
 * @param {number} jobBytes
 */
async function count(url, jobBytes) {
  const file = await openUrl(url, "rb");
  const size = await file.seek(0, SEEK_END).finally(() => file.close());
  const queue = new Queue(QUEUE, { connection, defaultJobOptions: { attempts: 3, removeOnComplete: { age: 3600 } } });
  const events = new QueueEvents(QUEUE, { connection });
  try {
    await events.waitUntilReady();
    const jobs = await queue.addBulk(
      rangesOf(size, jobBytes).map((range) => ({ name: "range", data: { url, ...range } })),
    );
    const parts = [];
    for (const job of jobs) parts.push(await job.waitUntilFinished(events));
    report(parts);
  } finally {
    await Promise.all([queue.close(), events.close()]);
  }
}

const [command, url, jobBytes = 64e6] = process.argv.slice(2);
if (command === "count") {
  await count(url, Number(jobBytes));
} else {
  const worker = new Worker(QUEUE, countRange, { connection, lockDuration: LOCK_MS, stalledInterval: LOCK_MS });
  worker.on("completed", ({ data }) => console.log(`counted bytes ${data.start} to ${data.end}`));
}
