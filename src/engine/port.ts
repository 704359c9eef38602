import type { Awaitable, FileStatus } from "./types.js";

/** All that a task can request of the stream under its layer. Results are unchecked: see transfer.ts. */
export interface Port {
  /** Calls any method that may wait. */
  call(method: string, ...values: unknown[]): Awaitable<unknown>;
  /** One read, which may come short. Gives a count, or the bytes if the stream has only `read`. */
  read(target: Uint8Array): Awaitable<unknown>;
  /** One write, which may come short. */
  write(bytes: Uint8Array): Awaitable<unknown>;
  /** See `WriteBuffer.writeWhole`. */
  writeWhole(bytes: Uint8Array, now: boolean): Awaitable<boolean>;
  /** See `Internals.readAt`. */
  readAt(offset: number, byteCount: number): Awaitable<Uint8Array | null>;
  unread(bytes: Uint8Array): Awaitable<unknown>;
  seek(offset: number, whence: number): Awaitable<unknown>;
  tell(): Awaitable<unknown>;
  truncate(size: number): Awaitable<unknown>;
  flush(): Awaitable<unknown>;
  close(): Awaitable<unknown>;
  stat(): Awaitable<FileStatus>;
  sync(): Awaitable<unknown>;
  /** Waits for something other than the stream, unless the call is aborted first. */
  wait<T>(work: Awaitable<T>): Awaitable<T>;
  /** Whether an abort left a read running. `read` adopts it, and `seek`, `tell` and `unread` allow for it. */
  hasAbandonedRead(): Awaitable<boolean>;
  /** The length of a write that an abort left running. Offer its bytes again, and that call gets its result. */
  abandonedWriteLength(): number;
  /** The signal of the running call, if it has one. */
  readonly signal: AbortSignal | undefined;
}
