import type { Awaitable } from "../../../engine/types.js";
import { ByteQueue } from "../../../support/byte-queue.js";
import { allocateForReading } from "../../../support/bytes.js";
import type { Syscalls } from "../syscalls.js";

/** The way to a pipe, a socket or a terminal. This plain one reads and writes a descriptor. */
export class Channel {
  /** What has been taken from the descriptor, and not yet given to a read. */
  readonly unread: ByteQueue = new ByteQueue();
  protected readonly fd: number;
  /** Frees what this holds. Tells whether that has closed the original descriptor too. */
  readonly release: () => boolean;

  constructor(fd: number, release: () => boolean = () => false) {
    this.fd = fd;
    this.release = release;
  }

  read(calls: Syscalls, target: Uint8Array): Awaitable<number> {
    return this.unread.length > 0 ? moveBytes(this.unread, target) : calls.read(this.fd, target, null);
  }

  write(calls: Syscalls, bytes: Uint8Array): Awaitable<number> {
    return calls.write(this.fd, bytes, null);
  }
}

/** The last resort of the asynchronous stack. An aborted read goes on in the pool, and its bytes are kept for the next. */
export class PooledChannel extends Channel {
  #reading: Promise<void> | null = null;

  override async read(calls: Syscalls, target: Uint8Array): Promise<number> {
    if (this.unread.length === 0) {
      this.#reading ??= this.#fetch(calls, target.length);
      await calls.race("read", this.#reading);
    }
    return moveBytes(this.unread, target);
  }

  async #fetch(calls: Syscalls, byteCount: number): Promise<void> {
    const room = allocateForReading(Math.min(byteCount, 65536));
    try {
      this.unread.append(room.subarray(0, await calls.read(this.fd, room, null)));
    } finally {
      this.#reading = null;
    }
  }
}

/** Moves as much of `queue` to `target` as fits, and gives the count. */
export function moveBytes(queue: ByteQueue, target: Uint8Array): number {
  const bytes = queue.view().subarray(0, target.length);
  target.set(bytes);
  queue.start += bytes.length;
  if (queue.length === 0) queue.clear();
  return bytes.length;
}
