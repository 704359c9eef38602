// Each layer answers with a promise, even where it had all it needed in memory. This lets the layer above see that, so
// that such a call goes down the stack and up again in one go.

let latest: Promise<unknown> | undefined;
let latestValue: unknown;

/** `value` as a promise, which `isReady` knows until the next is made. A value that could be large is not kept. */
export function ready<T>(value: T | PromiseLike<T>): Promise<T> {
  const promise = Promise.resolve(value);
  if (value === undefined || typeof value === "number") {
    latest = promise;
    latestValue = value;
  }
  return promise;
}

/** Whether `result` is a promise that is known to be fulfilled, with `readyValue()`. */
export function isReady(result: unknown): boolean {
  return result === latest && latest !== undefined;
}

/** The value of the promise for which `isReady` has just held. */
export function readyValue(): unknown {
  return latestValue;
}
