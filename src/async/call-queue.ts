import type { Gate } from "../engine/capabilities.js";
import { nameOfFailure } from "../engine/disposal.js";
import type { Task } from "../engine/task.js";
import { noteOrigin } from "../engine/traces.js";
import { onAbort } from "./abort.js";

/** Runs `task` to its end, awaiting each request. `perform` makes the request. */
async function driveAsync<T, P>(task: Task<T, P>, perform: (request: (port: P) => unknown) => unknown): Promise<T> {
  let thrownIn: unknown;
  try {
    for (let step = task.next(); ; ) {
      if (step.done) return step.value;
      let result: unknown;
      try {
        result = perform(step.value);
        if (typeof (result as PromiseLike<unknown> | null)?.then === "function") result = await result;
      } catch (error) {
        thrownIn = error;
        step = task.throw(error);
        continue;
      }
      step = task.next(result);
    }
  } catch (error) {
    noteOrigin(error, thrownIn);
    throw error;
  }
}

/** Runs a task that needs neither a port nor a turn. */
export function awaitTask<T>(task: Task<T, null>): Promise<T> {
  return driveAsync(task, (request) => request(null));
}

interface Call {
  task: Task<unknown, unknown>;
  port: unknown;
  signal: AbortSignal | undefined;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  /** From now on an abort no longer takes the call out of the queue. */
  begin?(): void;
}

/** Runs calls one at a time, in the order in which they were made. */
export class CallQueue {
  readonly gate: Gate;
  /** The signal of the call that is running. */
  signal: AbortSignal | undefined;
  /** Whether the running call is making a request right now, so that a new call would come from inside it. */
  isInsideRequest = false;
  readonly #waiting = new Set<Call>();

  constructor(gate: Gate) {
    this.gate = gate;
  }

  /** Whether a call that is made now would be later than calls that are still here. */
  get isAhead(): boolean {
    return this.gate.busy && !this.isInsideRequest;
  }

  /** An abort takes a waiting call out of the queue. A running call sees it through `signal`. */
  enqueue<T, P>(task: Task<T, P>, port: P, signal: AbortSignal | undefined): Promise<T> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(call);
        reject(signal?.reason);
      };
      const call = { task, port, signal, resolve, reject } as Call;
      this.#waiting.add(call);
      if (this.gate.busy) call.begin = onAbort(signal, leave);
      else void this.#work();
    });
  }

  /** Runs `task` as a part of the call that has the turn. */
  runNow<T, P>(task: Task<T, P>, port: P): Promise<T> {
    return driveAsync(task, (request) => {
      const wasInside = this.isInsideRequest;
      this.isInsideRequest = true;
      try {
        return request(port);
      } finally {
        this.isInsideRequest = wasInside;
      }
    });
  }

  async #work(): Promise<void> {
    this.gate.busy = true;
    // Iterating a set also visits what is added on the way.
    for (const call of this.#waiting) {
      this.#waiting.delete(call);
      this.signal = call.signal;
      call.begin?.();
      try {
        call.resolve(await this.runNow(call.task, call.port));
        this.gate.failure = null;
      } catch (error) {
        this.gate.failure = nameOfFailure(error);
        call.reject(error);
      }
    }
    this.signal = undefined;
    this.gate.busy = false;
  }
}
