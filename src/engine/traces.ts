// A failure is usually found ten calls deep, where a stack trace of the usual length never reaches the user's code.
import { IncompleteReadError, LimitError, OSError, ValueError } from "../errors.js";

const OUR_CLASSES = [OSError, ValueError, LimitError, IncompleteReadError];

/** The errors that a task threw itself. One that came from a user's stream keeps the trace that it has. */
const ownErrors = new WeakSet<object>();

/** Notes that a task has ended with `error`, where `lastThrownIn` is what a request of that task last threw. */
export function noteOrigin(error: unknown, lastThrownIn: unknown): void {
  if (error !== lastThrownIn && OUR_CLASSES.some((type) => error instanceof type)) ownErrors.add(error as object);
}

/** Throws `error`. If it is our own, its trace now begins here, near the user's call. */
export function rethrow(error: unknown): never {
  if (ownErrors.has(error as object) && !Object.isFrozen(error)) Error.captureStackTrace?.(error as object, rethrow);
  throw error;
}
