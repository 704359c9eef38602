import type { Port } from "./port.js";
import { noteOrigin, rethrow } from "./traces.js";
import type { Awaitable } from "./types.js";

/**
 * A slow path, written once for both stacks. It never waits: it yields requests, and a driver performs each on the
 * port and sends back the result or throws in the error. Nothing runs until a driver starts it.
 */
export type Task<T, P = Port> = Generator<(port: P) => unknown, T, unknown>;

/** Runs `task` to its end, performing each request on `port`. */
export function drive<T, P>(task: Task<T, P>, port: P): T {
  let thrownIn: unknown;
  try {
    for (let step = task.next(); ; ) {
      if (step.done) return step.value;
      let result: unknown;
      try {
        result = step.value(port);
      } catch (error) {
        thrownIn = error;
        step = task.throw(error);
        continue;
      }
      step = task.next(result);
    }
  } catch (error) {
    noteOrigin(error, thrownIn);
    return rethrow(error);
  }
}

/** Has the driver perform `request`, and gives its settled result. */
export function* ask<T, P = Port>(request: (port: P) => Awaitable<T>): Task<T, P> {
  return (yield request) as T;
}

/** A task that needs no I/O. */
// biome-ignore lint/correctness/useYield: a task may have nothing to request
export function* immediately<T>(compute: () => T): Generator<never, T, unknown> {
  return compute();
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

/** Calls `first`, then `second` whatever happened. If both throw, the second error is attached to the first. */
export function callBoth(first: () => void, second: () => void): void {
  drive(bothOf(immediately(first), immediately(second)), null);
}
