import type { Capabilities } from "./capabilities.js";
import type { Awaitable } from "./types.js";

/** Which queue a call takes. Only where the two directions are independent do they differ. */
export type Side = "read" | "write";

/** All that a task can request of the stream under its layer. Results are unchecked: see transfer.ts. */
export interface Port {
  /** What the stream offers. At exit it is another stream than the engine's own. */
  readonly below: Capabilities;
  /** Calls any method that may wait. */
  call(method: string, ...values: unknown[]): Awaitable<unknown>;
  /** One read, which may come short. Gives a count, or the bytes if the stream has only `read`. */
  read(target: Uint8Array): Awaitable<unknown>;
  /** One write, which may come short. */
  write(bytes: Uint8Array): Awaitable<unknown>;
  /** Makes a request that may wait, with the signal that ends the waits of that `side`. */
  withSignal<T>(side: Side, request: (signal?: AbortSignal) => Awaitable<T>): Awaitable<T>;
  /** Calls a method that is not given a signal. */
  invoke(method: string, values: unknown[]): Awaitable<unknown>;
  unread(bytes: Uint8Array): Awaitable<unknown>;
  seek(offset: number, whence: number): Awaitable<unknown>;
  tell(): Awaitable<unknown>;
  flush(): Awaitable<unknown>;
  close(): Awaitable<unknown>;
  /** Waits for something other than the stream, unless the call is aborted first. */
  wait<T>(work: Awaitable<T>): Awaitable<T>;
  /** Whether an abort left a read running. `read` adopts it, and `seek`, `tell` and `unread` allow for it. */
  hasAbandonedRead(): Awaitable<boolean>;
  /** The length of a write that an abort left running. Offer its bytes again, and that call gets its result. */
  abandonedWriteLength(): number;
  /** The signal of the running call, if it has one. */
  readonly signal: AbortSignal | undefined;
}
