import { AsyncRawIOBase, wrap } from "layerio/async";
import { describe, expect, test } from "vitest";
import { bytes, failure, textOf } from "../support/helpers.js";

/** Takes nothing until it is released, and knows nothing of signals. */
class Stuck extends AsyncRawIOBase {
  received = "";
  reached = new Promise((resolve) => (this.reach = resolve));
  released = new Promise((resolve) => (this.release = resolve));

  writable() {
    return true;
  }

  async write(data) {
    this.reach();
    await this.released;
    this.received += textOf(data);
    return data.length;
  }
}

describe.each([
  ["w", String],
  ["wb", bytes],
])("on a stuck sink (%s)", (mode, item) => {
  /** What the sink gets in the end, if `call` is aborted once it waits. */
  async function receivedAfter(call) {
    const [sink, controller] = [new Stuck(), new AbortController()];
    const stream = wrap(sink, mode, { buffering: 8 });
    await stream.write(item("early,"));
    sink.reached.then(() => controller.abort("why"));
    expect(await failure(() => call(stream, { signal: controller.signal }))).toBe("why");
    sink.release();
    await stream.write(item("late"));
    await stream.close();
    return sink.received;
  }

  test("an aborted write has taken nothing", async () => {
    expect(await receivedAfter((stream, options) => stream.write(item("refused"), options))).toBe("early,late");
  });

  test("an aborted flush keeps its data, which leaves once", async () => {
    expect(await receivedAfter((stream, options) => stream.flush(options))).toBe("early,late");
  });

  test("an aborted writelines stops between two items", async () => {
    const items = ["a,", "refused", "b"].map((text) => item(text));
    expect(await receivedAfter((stream, options) => stream.writelines(items, options))).toBe("early,a,late");
  });
});

test.each(["w", "wb"])("a close (%s) fails with the one that it overlaps, and a later one does not", async (mode) => {
  const stream = wrap(new TransformStream().writable, mode);
  await stream.write(mode === "w" ? "never read" : bytes("never read"));
  const calls = [stream.close(), stream.close(), stream.close({ signal: AbortSignal.timeout(10) })];
  const outcomes = await Promise.allSettled(calls);
  expect(outcomes.map(({ reason }) => reason?.name)).toEqual(Array(3).fill("TimeoutError"));
  await stream.close();
});
