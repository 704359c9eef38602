import { getEventListeners } from "node:events";
import { PassThrough, Writable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { BytesIO, encode, FileNotFoundError } from "layerio";
import { AsyncFileIO, atomicWrite, lines, open, wrap } from "layerio/async";
import { AsyncGzipFile } from "layerio/gzip";
import { AwkwardIO } from "layerio/testing";
import { describe, expect, test } from "vitest";
import { bytes, chunksOf, collect, contentOf, failure, file, runs, sleep, textOf, using } from "../support/helpers.js";

test.each([
  ["w+", String],
  ["w+b", bytes],
  ["w+b", bytes, { buffering: 0 }],
])("calls that overlap run in order (%s %# )", async (mode, convert, options) => {
  const stream = await open(file(), mode, options);
  const calls = [
    stream.write(convert("one\ntwo\n")),
    stream.tell(),
    stream.seek(0),
    stream.readline(),
    stream.read(2),
    stream.write(convert("O")),
    stream.seek(0),
    stream.read(),
    stream.close(),
  ];
  const results = (await Promise.all(calls)).map((result) => (result instanceof Uint8Array ? textOf(result) : result));
  expect(results).toEqual([8, 8, 0, "one\n", "tw", 1, 0, "one\ntwO\n", undefined]);
});

test("an aborted read rejects with the reason and consumes nothing", async () => {
  const source = new PassThrough();
  const stream = wrap(source);
  source.write(Uint8Array.of(97, 0xc3));
  const controller = new AbortController();
  const [first, queued] = [
    failure(() => stream.readline({ signal: controller.signal })),
    failure(() => stream.read(1, { signal: controller.signal })),
  ];
  await sleep(5);
  controller.abort("why");
  expect([await first, await queued]).toEqual(["why", "why"]);
  source.end(Uint8Array.of(0xa9, 10));
  expect(await stream.readline()).toBe("aé\n");
});

test("a signal that has aborted already stops every call, and one that has not is let go", () =>
  using(open(file("a\nb\n"), "r+"), async (stream) => {
    const { signal } = new AbortController();
    await stream.readline({ signal });
    expect(getEventListeners(signal, "abort")).toEqual([]);
    const options = { signal: AbortSignal.abort("why") };
    const calls = [
      () => stream.read(options),
      () => stream.write("x", options),
      () => stream.lines(options).next(),
      () => open(file(), "w", options),
      () => atomicWrite(file(), () => {}, options),
    ];
    for (const call of calls) expect(await failure(call)).toBe("why");
    expect(await stream.read()).toBe("b\n");
  }));

const tick = () => new Promise((resolve) => setImmediate(() => resolve()));

/** A signal that aborts after some turns of the event loop. */
function abortingAfter(turns) {
  const controller = new AbortController();
  (async () => {
    for (let turn = 0; turn < turns; turn++) await tick();
    controller.abort("why");
  })();
  return controller.signal;
}

/** Slow streams over `raw`, which know nothing of signals. */
const slowly = (call) => async (value) => call((await tick()) ?? value);
const slowSources = {
  object: (raw) => ({ readinto: slowly((target) => raw.readinto(target)) }),
  async *iterable(raw) {
    for (let chunk = raw.read(3); chunk.length > 0; chunk = raw.read(3)) yield (await tick()) ?? chunk;
  },
};
const slowSinks = {
  object: (raw) => ({ write: slowly((data) => raw.write(data.subarray(0, 3))) }),
  node: (raw) => new Writable({ write: (chunk, _, done) => setImmediate(() => done(void raw.write(chunk))) }),
  web: (raw) => new WritableStream({ write: slowly((chunk) => raw.write(chunk)) }),
};
const text = fc.string({ unit: fc.constantFrom("a", "b", "é", "\n"), maxLength: 12, size: "max" });
const unlessAborted = (fallback) => (error) => (error === "why" ? fallback : Promise.reject(error));

test.each(Object.keys(slowSources))("reads aborted at random miss nothing (%s)", (kind) => {
  const steps = fc.array(fc.tuple(fc.constantFrom("read", "readline"), fc.nat(8), fc.nat(4)), { maxLength: 12 });
  const property = fc.asyncProperty(fc.array(text), fc.constantFrom("r", "rb"), steps, async (parts, mode, steps) => {
    const stream = wrap(slowSources[kind](new AwkwardIO(encode(parts.join("")), { readSize: 3 })), mode);
    const found = [];
    for (const [method, size, turns] of steps)
      found.push(await stream[method](size, { signal: abortingAfter(turns) }).catch(unlessAborted("")));
    found.push(await stream.read());
    expect(textOf(Buffer.concat(found.map(bytes)))).toBe(parts.join(""));
  });
  return fc.assert(property, runs(200));
});

test.each(Object.keys(slowSinks))(
  "a write aborted at random is taken whole if it resolves, and else not at all (%s)",
  (kind) => {
    const steps = fc.array(fc.tuple(text, fc.nat(4), fc.boolean()), { maxLength: 12 });
    const property = fc.asyncProperty(
      fc.constantFrom("w", "wb"),
      fc.integer({ min: 1, max: 9 }),
      steps,
      async (mode, buffering, steps) => {
        const raw = new AwkwardIO();
        const stream = wrap(slowSinks[kind](raw), mode, { buffering });
        let accepted = "";
        for (const [item, turns, flushes] of steps) {
          const options = { signal: abortingAfter(turns) };
          accepted += await stream
            .write(mode === "w" ? item : bytes(item), options)
            .then(() => item, unlessAborted(""));
          if (flushes) await stream.flush(options).catch(unlessAborted());
        }
        await stream.close();
        expect(textOf(raw.getvalue())).toBe(accepted);
      },
    );
    return fc.assert(property, runs(200));
  },
);

test("an aborted close gives up on a stuck sink, and says so", async () => {
  const sink = new Writable({ write() {} });
  const stream = wrap(sink, "w");
  await stream.write("stuck");
  expect(await failure(() => stream.close({ signal: abortingAfter(3) }))).toBe("why");
  expect([stream.closed, sink.destroyed]).toEqual([true, true]);
});

test.each([
  ["r", 0],
  ["r", 1],
  ["rb", 0],
  ["rb", 1],
])("a batch keeps its place among overlapping calls (%s, after %d lines)", (mode, skipped) => {
  const all = Array.from({ length: 5000 }, (_, index) => `${index}\n`);
  return using(open(file(all.join("")), mode), async (stream) => {
    if (skipped) await stream.readline();
    const batches = stream.batches({ keepEnds: true });
    const calls = [batches.next(), stream.tell(), stream.readline(), batches.next(), batches.next(), stream.read()];
    const [first, position, line, second, third, rest] = await Promise.all(calls);
    expect(first.value.length).toBeGreaterThan(1);
    expect(position).toBe(all.slice(0, skipped + first.value.length).join("").length);
    const pieces = [...first.value, line, ...second.value, ...(third.value ?? []), rest];
    expect(pieces.map(textOf).join("")).toBe(all.slice(skipped).join(""));
  });
});

test("batches yields what has arrived, without waiting for more", async () => {
  const source = new PassThrough();
  const batches = wrap(source).batches();
  source.write("a\nb\nc");
  expect((await batches.next()).value).toEqual(["a", "b"]);
  source.end("d\n");
  expect(await collect(batches)).toEqual([["cd"]]);
});

describe.each([
  [null, /\r\n?/g, /[^\n]*\n|[^\n]+/g],
  ["", null, /[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g],
  ["\n", null, /[^\n]*\n|[^\n]+/g],
])("batches with newline %j", (newline, translated, line) => {
  const endOf = (index) => (index % 701 === 0 ? "\r\n" : index % 1103 === 0 ? "\r" : "\n");
  const text = `${Array.from({ length: 9000 }, (_, index) => "é😀a".repeat(index % 7) + endOf(index)).join("")}last`;
  const whole = (translated ? text.replace(translated, "\n") : text).match(line);
  const end = newline === "\n" ? /\n$/ : /(?:\r\n?|\n)$/;

  test.each([
    [true, 997],
    [false, 997],
    [true, Infinity],
    [false, Infinity],
  ])("gives every line once, with keepEnds %s and chunks of %d bytes", async (keepEnds, size) => {
    const chunks = chunksOf(Buffer.from(text), size);
    const batches = await collect(wrap(chunks, "r", { newline }).batches({ keepEnds }));
    expect(batches.flat()).toEqual(keepEnds ? whole : whole.map((each) => each.replace(end, "")));
    expect(Math.max(...batches.map((batch) => batch.length))).toBeLessThanOrEqual(512);
  });
});

test("steps of lines() that overlap come in order", async () => {
  const iterator = lines(file("a\nb\n"));
  const steps = await Promise.all([1, 2, 3, 4].map(() => iterator.next()));
  expect(steps.map((step) => step.value)).toEqual(["a", "b", undefined, undefined]);
});

test("the constructor of AsyncFileIO opens in the background", async () => {
  const path = file();
  const raw = new AsyncFileIO(path, "w");
  await Promise.all([raw.write(bytes("a")), raw.close()]);
  expect(contentOf(path)).toBe("a");
  const missing = new AsyncFileIO(file());
  await sleep(10);
  expect(await failure(() => missing.read(1))).toBeInstanceOf(FileNotFoundError);
});

test("calls that share a signal add one listener to it", () =>
  using(open(file("a\n".repeat(20))), async (stream) => {
    const { signal } = new AbortController();
    const reads = Array.from({ length: 20 }, () => stream.readline({ signal }));
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    expect((await Promise.all(reads)).join("")).toBe("a\n".repeat(20));
  }));

test("an abort ends the wait for the next item of writelines, and for the body of atomicWrite", async () => {
  const [path, never] = [file("old"), new Promise(() => {})];
  const aborted = async (call) => (await failure(() => call({ signal: AbortSignal.timeout(20) }))).name;
  expect(await aborted((options) => atomicWrite(path, () => never, options))).toBe("TimeoutError");
  async function* stalling() {
    yield ", first";
    await never;
  }
  await using(open(path, "a"), async (stream) => {
    expect(await aborted((options) => stream.writelines(stalling(), options))).toBe("TimeoutError");
  });
  expect(contentOf(path)).toBe("old, first");
});

test("writelines takes an array as it is at the call", async () => {
  const [path, items] = [file(), ["b", "c"]];
  await using(open(path, "w"), (stream) => Promise.all([stream.write("a"), stream.writelines(items), items.pop()]));
  expect(contentOf(path)).toBe("abc");
});

test("an aborted seek in gzip data leaves the position", async () => {
  const stream = new AsyncGzipFile(new BytesIO(gzipSync(Buffer.alloc(1e8, "0123456789abcdef"))));
  await stream.read(10);
  const controller = new AbortController();
  setImmediate(() => controller.abort());
  expect((await failure(() => stream.seek(9e7, { signal: controller.signal }))).name).toBe("AbortError");
  expect([await stream.tell(), textOf(await stream.read(3))]).toEqual([10, "abc"]);
});
