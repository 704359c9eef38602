import { awaitTask } from "../async/call-queue.js";
import { DirectPort } from "../engine/direct-port.js";
import type { Port } from "../engine/port.js";
import { assertSynchronous, canRead, canSeek, canWrite } from "../engine/stream-kind.js";
import { ask, drive, type Task } from "../engine/task.js";
import { checkedCount, checkedOffset, receive } from "../engine/transfer.js";
import type { AsyncByteStream, Awaitable, ByteStream } from "../engine/types.js";
import { asBytes, asOptions, type BytesLike, hasMethod, wrongType } from "../support/arguments.js";
import { ByteQueue } from "../support/byte-queue.js";
import { matchesAt } from "../support/bytes.js";

/** What the checker is told about the streams that it gets. */
export interface CheckOptions<Stream> {
  /** What each new stream holds. Without it, the first one read is taken as right. */
  content?: BytesLike | undefined;
  /** Gives all that has been written to a closed stream. Without it, writes are checked only by reading them back. */
  written?: ((stream: Stream) => Awaitable<BytesLike>) | undefined;
}

/** How often in a row a call may move nothing. */
const MOST_IDLE_CALLS = 1000;
const GUARD = 0xa5;
const SAMPLE = Uint8Array.from({ length: 300 }, (_, index) => index * 7);
const STREAM = { label: "the stream" };

function expect(condition: boolean, problem: string): void {
  if (!condition) throw new Error(problem);
}

function expectBytes(found: Uint8Array, wanted: Uint8Array, what: string): void {
  expect(found.length === wanted.length, `${what} has ${found.length} bytes, not ${wanted.length}`);
  expect(
    matchesAt(found, 0, wanted),
    `${what} differs at byte ${found.findIndex((byte, index) => byte !== wanted[index])}`,
  );
}

function* unblocked(request: () => unknown): Task<unknown, null> {
  for (let calls = 0; calls < MOST_IDLE_CALLS; calls++) {
    const result = yield request;
    if (result !== null) return result;
  }
  throw new Error(`${MOST_IDLE_CALLS} calls in a row would block`);
}

/** Reads to the end, each time into `size` bytes in the middle of a larger array. */
function* readAll(port: Port, size: number, limit: number): Task<Uint8Array, null> {
  const all = new ByteQueue();
  const memory = new Uint8Array(size + 16);
  const target = memory.subarray(8, 8 + size);
  for (let count = 1; count > 0; all.append(target.subarray(0, count))) {
    memory.fill(GUARD);
    count = receive(STREAM, yield* unblocked(() => port.read(target)), target);
    const isIntact = [...memory.subarray(0, 8), ...memory.subarray(-8)].every((byte) => byte === GUARD);
    expect(isIntact, "it wrote outside the target: mind its byteOffset and length");
    expect(all.length <= limit, `it gave more than ${limit} bytes, and no end`);
  }
  expect(receive(STREAM, yield* unblocked(() => port.read(target)), target) === 0, "it gave more after the end");
  return all.view();
}

function* writeSample(port: Port): Task<void, null> {
  for (let done = 0, idleCalls = 0; done < SAMPLE.length; ) {
    const offered = new Uint8Array([0, ...SAMPLE.subarray(done, done + 100), 0]).subarray(1, -1);
    const count = checkedCount(STREAM, "write", yield* unblocked(() => port.write(offered)), offered.length);
    idleCalls = count === 0 ? idleCalls + 1 : 0;
    expect(idleCalls < MOST_IDLE_CALLS, "write() keeps taking 0 bytes");
    // Callers reuse their memory, so a stream that kept this array is found out.
    offered.fill(GUARD);
    done += count;
  }
  yield () => port.flush();
}

function* seek(port: Port, offset: number, whence: number, wanted: number): Task<void, null> {
  const position = checkedOffset(STREAM, "seek", yield () => port.seek(offset, whence));
  expect(position === wanted, `seek(${offset}, ${whence}) returned ${position}, not ${wanted}`);
  const told = yield () => port.tell();
  expect(told === wanted, `after seek(${offset}, ${whence}), tell() returned ${told}, not ${wanted}`);
}

function* checkAll<Stream extends AsyncByteStream>(
  make: () => Awaitable<Stream>,
  given: CheckOptions<Stream> | undefined,
): Task<void, null> {
  if (typeof make !== "function") throw wrongType("the first argument", "a function that makes a new stream", make);
  const options = asOptions(given, ["content", "written"], "the checker");
  let content = options.content === undefined ? null : asBytes(options.content, "content");
  const problems: string[] = [];
  function* check(
    name: string,
    applies: (stream: Stream) => boolean,
    body: (port: Port, stream: Stream) => Task<void, null>,
  ): Task<void, null> {
    const stream = yield* ask<Stream, null>(make);
    const port = new DirectPort(stream);
    try {
      if (applies(stream)) yield* body(port, stream);
      yield () => port.close();
    } catch (error) {
      problems.push(`${name}: ${error instanceof Error ? error.message : error}`);
    }
  }

  for (const size of [65536, 1, 7]) {
    yield* check(`reading ${size} at a time`, canRead, function* (port) {
      const found = yield* readAll(port, size, content?.length ?? size * 4096);
      content ??= found;
      expectBytes(found, content, "what was read");
    });
  }
  yield* check(
    "seeking",
    (stream) => canSeek(stream) && canRead(stream),
    function* (port) {
      const bytes = content ?? (yield* readAll(port, 65536, 2 ** 28));
      const middle = bytes.length >>> 1;
      yield* seek(port, 0, 2, bytes.length);
      yield* seek(port, middle - bytes.length, 1, middle);
      expectBytes(yield* readAll(port, 512, bytes.length), bytes.subarray(middle), "the second half");
      yield* seek(port, 0, 0, 0);
      expectBytes(yield* readAll(port, 512, bytes.length), bytes, "what was read again");
      yield* seek(port, bytes.length + 5, 0, bytes.length + 5);
      yield* readAll(port, 512, 0);
    },
  );
  yield* check("writing", canWrite, function* (port, stream) {
    const start = canSeek(stream) ? checkedOffset(STREAM, "seek", yield () => port.seek(0, 2)) : 0;
    yield* writeSample(port);
    if (canSeek(stream) && canRead(stream)) {
      yield* seek(port, -SAMPLE.length, 1, start);
      expectBytes(yield* readAll(port, 512, SAMPLE.length), SAMPLE, "what was read back");
    }
    yield () => port.close();
    if (!options.written) return;
    expectBytes(
      asBytes(yield () => options.written?.(stream), "the result of written").subarray(-SAMPLE.length),
      SAMPLE,
      "what was written",
    );
  });
  yield* check(
    "closing",
    () => true,
    function* (port, stream) {
      expect(canRead(stream) || canWrite(stream), "it is neither readable nor writable");
      yield () => port.close();
      expect(!hasMethod(stream, "close") || stream.closed !== false, "closed is still false");
    },
  );
  expect(problems.length === 0, `the raw stream breaks its contract:\n- ${problems.join("\n- ")}`);
}

/** Tries what the layers ask of a raw stream, each time on a new one from `make`. Throws one error that lists all faults. */
export function checkRawStream<Stream extends ByteStream>(make: () => Stream, options?: CheckOptions<Stream>): void {
  const makeSynchronous = (): Stream => {
    const stream = make();
    assertSynchronous(stream);
    return stream;
  };
  drive(checkAll(typeof make === "function" ? makeSynchronous : make, options), null);
}

/** Like {@link checkRawStream}, for an asynchronous raw stream. */
export function checkAsyncRawStream<Stream extends AsyncByteStream>(
  make: () => Awaitable<Stream>,
  options?: CheckOptions<Stream>,
): Promise<void> {
  return awaitTask(checkAll(make, options));
}
