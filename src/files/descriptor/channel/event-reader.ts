import type { Socket } from "node:net";
import { builtin } from "../../../host/builtins.js";
import { ByteQueue } from "../../../support/byte-queue.js";
import type { Syscalls } from "../syscalls.js";
import { Channel, moveBytes } from "./channel.js";

/** Has the event loop read a descriptor that cannot be made non-blocking, and only while somebody waits for it. */
class EventReader {
  readonly #fd: number;
  readonly #isTerminal: boolean;
  readonly #unread = new ByteQueue();
  #socket: Socket | null = null;
  readonly #waiting = new Set<(error?: Error) => void>();

  constructor(fd: number, isTerminal: boolean) {
    this.#fd = fd;
    this.#isTerminal = isTerminal;
  }

  async read(calls: Syscalls, target: Uint8Array): Promise<number> {
    if (this.#unread.length > 0) return moveBytes(this.#unread, target);
    this.#socket ??= this.#connect();
    let wake: (error?: Error) => void = () => {};
    const arrival = new Promise<number>((resolve, reject) => {
      wake = (error) => (error ? reject(error) : resolve(moveBytes(this.#unread, target)));
    });
    this.#waiting.add(wake);
    this.#socket.ref().resume();
    try {
      return await calls.race("read", arrival);
    } catch (error) {
      // If the bytes are already in the target, it is too late to stop.
      if (!this.#waiting.delete(wake)) return await arrival;
      throw error;
    } finally {
      if (this.#waiting.size === 0) this.#socket?.pause().unref();
    }
  }

  #connect(): Socket {
    const buffer = new Uint8Array(65536);
    const callback = (count: number): boolean => {
      this.#unread.append(buffer.subarray(0, count));
      while (this.#unread.length > 0 && this.#waiting.size > 0) this.#wakeFirst();
      return this.#waiting.size > 0;
    };
    const options = { fd: this.#fd, writable: false, onread: { buffer, callback } };
    const socket = this.#isTerminal
      ? new (builtin("node:tty").ReadStream)(this.#fd, options)
      : new (builtin("node:net").Socket)(options);
    // A terminal can be read again after its end.
    const finish = (error?: Error): void => {
      this.#socket = null;
      socket.destroy();
      while (this.#waiting.size > 0) this.#wakeFirst(error);
    };
    return socket.on("end", finish).on("error", finish);
  }

  #wakeFirst(error?: Error): void {
    const [wake] = this.#waiting;
    this.#waiting.delete(wake);
    wake(error);
  }
}

/** One serves all streams over a descriptor, so that bytes which arrive late are not lost with a stream. */
const readers = new Map<number, EventReader>();

/** Reads through the event loop. Only for a descriptor that stays open as long as the process. */
export function readByEvents(fd: number, isTerminal: boolean, calls: Syscalls, target: Uint8Array): Promise<number> {
  const reader = readers.get(fd) ?? new EventReader(fd, isTerminal);
  readers.set(fd, reader);
  return reader.read(calls, target);
}

/** Standard input, where it cannot be made non-blocking. */
export class EventChannel extends Channel {
  readonly #isTerminal: boolean;

  constructor(isTerminal: boolean) {
    super(0);
    this.#isTerminal = isTerminal;
  }

  override read(calls: Syscalls, target: Uint8Array): Promise<number> {
    return readByEvents(this.fd, this.#isTerminal, calls, target);
  }
}
