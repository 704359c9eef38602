// `fs` moves a console's bytes in its legacy code page, which lacks most characters. Only libuv's terminal streams
// use the Unicode calls, and speak UTF-8.
import type { WriteStream } from "node:tty";
import type { Worker } from "node:worker_threads";
import type { Awaitable } from "../../../engine/types.js";
import { builtin, fs } from "../../../host/builtins.js";
import type { Syscalls } from "../syscalls.js";
import { Channel, moveBytes } from "./channel.js";
import { readByEvents } from "./event-reader.js";

const LINE_FEED = 10;
/** At the start of a line, it ends the input. */
const CONTROL_Z = 26;
/** The most that libuv reads from a console at once. */
const LINE_BYTES = 8192;

/** A console on Windows. */
export class ConsoleChannel extends Channel {
  readonly #isAsynchronous: boolean;
  #isAtLineStart = true;

  constructor(fd: number, isAsynchronous: boolean) {
    super(fd);
    this.#isAsynchronous = isAsynchronous;
  }

  override read(calls: Syscalls, target: Uint8Array): Awaitable<number> {
    if (this.unread.length > 0) return moveBytes(this.unread, target);
    const fd = lasting(this.fd, "CONIN$");
    const line = new Uint8Array(LINE_BYTES);
    const accept = (count: number): number => {
      if (count === 0 || (this.#isAtLineStart && line[0] === CONTROL_Z)) return 0;
      this.#isAtLineStart = line[count - 1] === LINE_FEED;
      this.unread.append(line.subarray(0, count));
      return moveBytes(this.unread, target);
    };
    return this.#isAsynchronous ? readByEvents(fd, true, calls, line).then(accept) : accept(readBlocking(fd, line));
  }

  /** libuv writes to a console at once, and keeps the start of a character for the next write. */
  override write(_calls: Syscalls, bytes: Uint8Array): number {
    const fd = lasting(this.fd, "CONOUT$");
    const writer = writers.get(fd) ?? new (builtin("node:tty").WriteStream)(fd).on("error", () => {}).unref();
    writers.set(fd, writer);
    writer.write(Uint8Array.from(bytes));
    if (writer.errored) throw writer.errored;
    return bytes.length;
  }
}

const writers = new Map<number, WriteStream>();
const devices = new Map<string, number>();

/** A terminal stream takes over any descriptor but a standard one. So it gets one of its own, which is never closed. */
function lasting(fd: number, device: "CONIN$" | "CONOUT$"): number {
  if (fd <= 2) return fd;
  if (!devices.has(device)) devices.set(device, fs.openSync(`\\\\.\\${device}`, "r+"));
  return devices.get(device) as number;
}

/** The values of `state[0]` besides a count of bytes. */
const [STARTING, READING, FAILED] = [-1, -2, -3];
const START_LIMIT_MS = 10_000;

/** For each message, reads once from the console into `bytes`. */
const READER_SOURCE = `
  const { parentPort, workerData: { fd, state, bytes } } = process.getBuiltinModule("node:worker_threads");
  const tell = (value) => (Atomics.store(state, 0, value), Atomics.notify(state, 0), false);
  try {
    const input = new (process.getBuiltinModule("node:tty").ReadStream)(fd, { onread: { buffer: bytes, callback: tell } });
    input.on("error", () => tell(${FAILED})).on("end", () => tell(${FAILED}));
    parentPort.on("message", () => input.resume());
    tell(0);
  } catch {
    tell(${FAILED});
  }`;

interface BlockingReader {
  worker: Worker;
  state: Int32Array;
  bytes: Uint8Array;
}

const blockingReaders = new Map<number, BlockingReader | null>();

/** A terminal stream needs an event loop, so a worker reads while this thread sleeps. Without one, only ASCII is right. */
function readBlocking(fd: number, line: Uint8Array): number {
  if (!blockingReaders.has(fd)) blockingReaders.set(fd, startReader(fd));
  const reader = blockingReaders.get(fd);
  if (!reader || Atomics.load(reader.state, 0) === FAILED) return fs.readSync(fd, line);
  Atomics.store(reader.state, 0, READING);
  reader.worker.postMessage(null);
  while (Atomics.load(reader.state, 0) === READING) Atomics.wait(reader.state, 0, READING);
  const count = Atomics.load(reader.state, 0);
  if (count === FAILED) return fs.readSync(fd, line);
  line.set(reader.bytes.subarray(0, count));
  return count;
}

function startReader(fd: number): BlockingReader | null {
  const state = new Int32Array(new SharedArrayBuffer(4)).fill(STARTING);
  const bytes = new Uint8Array(new SharedArrayBuffer(LINE_BYTES));
  try {
    const options = { eval: true, execArgv: [], env: {}, workerData: { fd, state, bytes } };
    const worker = new (builtin("node:worker_threads").Worker)(READER_SOURCE, options).on("error", () => {});
    worker.unref();
    return Atomics.wait(state, 0, STARTING, START_LIMIT_MS) === "timed-out" ? null : { worker, state, bytes };
  } catch {
    // The permission model forbids workers.
    return null;
  }
}
