import type { Port } from "./port.js";
import type { Awaitable } from "./types.js";

/**
 * A slow path, written once for both stacks. It never waits: it yields requests, and a driver performs each on the
 * port and sends back the result or throws in the error. Nothing runs until a driver starts it.
 */
export type Task<T, P = Port> = Generator<(port: P) => unknown, T, unknown>;

/** Has the driver perform `request`, and gives its settled result. */
export function* ask<T, P = Port>(request: (port: P) => Awaitable<T>): Task<T, P> {
  return (yield request) as T;
}

/** A task that needs no I/O. */
// biome-ignore lint/correctness/useYield: a task may have nothing to request
export function* immediately<T>(compute: () => T): Generator<never, T, unknown> {
  return compute();
}

/** Set by a driver while a task runs or waits for its turn. Fast paths stand back meanwhile. */
export interface Gate {
  busy: boolean;
}

/**
 * Runs `first`, then `second` whatever happened. If both fail, the first error is thrown, and the other is attached
 * as its `suppressed` (and as its `cause`, if it has none).
 */
export function* bothOf<P>(first: Task<unknown, P>, second: Task<unknown, P>): Task<void, P> {
  try {
    yield* first;
  } catch (error) {
    try {
      yield* second;
    } catch (other) {
      // A layer underneath meets the first failure again when it is closed, and only what it adds is news.
      const { message, suppressed: added } = Object(other) as { message?: string; suppressed?: unknown };
      const suppressed = message === Object(error).message ? (added ?? error) : other;
      if (error instanceof Error && suppressed !== error && Object.isExtensible(error)) {
        Object.assign(error, { suppressed, cause: error.cause ?? suppressed });
      }
    }
    throw error;
  }
  yield* second;
}
