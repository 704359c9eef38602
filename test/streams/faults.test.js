// Whatever fails and whenever: the bytes delivered are those of the accepted writes, and a retried read misses nothing.
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { BlockingIOError, decode, encode } from "layerio";
import { describe, expect, test } from "vitest";
import { runs, textOf } from "../support/helpers.js";
import { stacks } from "../support/stacks.js";

const text = (maxLength) =>
  fc.string({ unit: fc.constantFrom("a", "b", "\n", "\r", "あ", "か"), maxLength, size: "max" });
const callNumbers = fc.array(fc.integer({ min: 1, max: 40 }), { maxLength: 12, size: "max" });
const small = fc.integer({ min: 1, max: 12 });
const faults = fc.record({
  readSize: small,
  writeSize: small,
  blockOn: callNumbers,
  failOn: callNumbers,
  seekable: fc.boolean(),
});
const encoding = fc.constantFrom("utf-8", "utf-16", "utf-8-sig", "iso2022_jp", "shift_jis_2004");
const injected = new Error("injected");

function assertInjected(error) {
  if (error !== injected && !(error instanceof BlockingIOError)) throw error;
}

async function retried(call) {
  for (;;) {
    try {
      return await call();
    } catch (error) {
      assertInjected(error);
    }
  }
}

describe.each(stacks)("$name", (stack) => {
  const middles = {
    buffered: (raw, bufferSize, mode) =>
      new (mode === "r" ? stack.BufferedReader : stack.BufferedWriter)(raw, { bufferSize }),
    twice: (raw, size, mode) => middles.buffered(middles.buffered(raw, size, mode), 5, mode),
    direct: (raw) => raw,
    gzip: (raw, _size, mode) => new stack.GzipFile(raw, mode),
  };
  const middle = fc.constantFrom(...Object.keys(middles));

  /** Writes each item, and gives what was accepted of them; `null` if `close` threw. */
  async function writeAll(stream, steps, retriesFlush) {
    const accepted = [];
    for (const [item, flushes] of steps) {
      try {
        await stream.write(item);
        accepted.push(...item);
      } catch (error) {
        assertInjected(error);
        accepted.push(...[...item].slice(0, error.charactersWritten ?? 0));
        delete injected.charactersWritten;
      }
      if (flushes)
        await Promise.resolve()
          .then(() => stream.flush())
          .catch(assertInjected);
    }
    if (retriesFlush) await retried(() => stream.flush());
    try {
      await stream.close();
      return accepted;
    } catch (error) {
      assertInjected(error);
      return null;
    } finally {
      expect(stream.closed).toBe(true);
    }
  }

  test("text writes", () => {
    const steps = fc.array(fc.tuple(text(10), fc.boolean()), { maxLength: 12, size: "max" });
    const property = fc.asyncProperty(
      faults,
      middle,
      small,
      encoding,
      fc.boolean(),
      steps,
      fc.boolean(),
      async (faults, middle, size, encoding, lineBuffering, steps, retriesFlush) => {
        const raw = new stack.AwkwardIO(null, { ...faults, error: injected });
        const stream = new stack.TextIOWrapper(middles[middle](raw, size, "w"), {
          encoding,
          lineBuffering,
          newline: "",
        });
        const accepted = await writeAll(stream, steps, retriesFlush);
        if (accepted)
          expect(decode(middle === "gzip" ? gunzipSync(raw.getvalue()) : raw.getvalue(), encoding)).toBe(
            accepted.join(""),
          );
      },
    );
    return fc.assert(property, runs(1000));
  });

  test("binary writes", () => {
    const steps = fc.array(fc.tuple(fc.uint8Array({ maxLength: 20, size: "max" }), fc.boolean()), {
      maxLength: 12,
      size: "max",
    });
    const property = fc.asyncProperty(
      faults,
      fc.constantFrom("buffered", "twice"),
      small,
      steps,
      fc.boolean(),
      async (faults, middle, size, steps, retriesFlush) => {
        const raw = new stack.AwkwardIO(null, { ...faults, error: injected });
        const accepted = await writeAll(middles[middle](raw, size, "w"), steps, retriesFlush);
        if (accepted || retriesFlush) expect([...raw.getvalue()]).toEqual(accepted);
      },
    );
    return fc.assert(property, runs(1000));
  });

  const readSteps = (...names) =>
    fc.array(fc.tuple(fc.constantFrom(...names), fc.integer({ min: 1, max: 9 })), { maxLength: 15, size: "max" });

  test("text reads", () => {
    const property = fc.asyncProperty(
      faults,
      middle,
      small,
      encoding,
      text(40),
      readSteps("read", "readline", "readlines"),
      async (faults, middle, size, encoding, content, steps) => {
        const encoded = encode(content, encoding);
        const raw = new stack.AwkwardIO(middle === "gzip" ? gzipSync(encoded) : encoded, {
          ...faults,
          error: injected,
        });
        const stream = new stack.TextIOWrapper(middles[middle](raw, size, "r"), { encoding });
        const parts = [];
        for (const [name, count] of [...steps, ["read", -1]]) parts.push(await retried(() => stream[name](count)));
        expect(parts.flat().join("")).toBe(content.replace(/\r\n?/g, "\n"));
      },
    );
    return fc.assert(property, runs(1000));
  });

  test("binary reads", () => {
    const steps = readSteps("read", "read1", "readline", "readlines", "peek", "readinto");
    const property = fc.asyncProperty(
      faults,
      fc.constantFrom("buffered", "twice", "gzip"),
      small,
      text(40),
      steps,
      async (faults, middle, size, content, steps) => {
        const raw = new stack.AwkwardIO(middle === "gzip" ? gzipSync(content) : encode(content), {
          ...faults,
          error: injected,
        });
        const stream = middles[middle](raw, size, "r");
        const parts = [];
        for (const [name, count] of [...steps, ["read", -1]]) {
          const target = new Uint8Array(Math.abs(count));
          const result = await retried(() => stream[name](name === "readinto" ? target : count));
          if (name !== "peek") parts.push(name === "readinto" ? target.subarray(0, result) : result);
        }
        expect(textOf(Buffer.concat(parts.flat()))).toBe(content);
      },
    );
    return fc.assert(property, runs(1000));
  });
});
