import { type Gate, newGate } from "../engine/capabilities.js";
import { nameOfFailure } from "../engine/disposal.js";
import type { Task } from "../engine/task.js";
import { noteOrigin } from "../engine/traces.js";
import { onAbort } from "./abort.js";
import { isReady, ready, readyValue } from "./ready.js";

/** One run of a task. It goes on without a pause for as long as its requests are answered at once. */
class Call<T, P> {
  readonly signal: AbortSignal | undefined;
  /** `undefined` until the task has ended. */
  hasThrown: boolean | undefined;
  /** What the task has returned or thrown. */
  outcome: unknown;
  /**
   * Whether the queue goes on when the task ends after a wait. A callback would do, but V8 puts a function that is
   * assigned to a field in its old generation, where it would keep every result alive until a full collection.
   */
  holdsTurn = false;
  /** From now on an abort no longer takes the call out of the queue. */
  begin: (() => void) | undefined;
  readonly #task: Task<T, P>;
  readonly #port: P;
  readonly #queue: CallQueue;
  #resolve: ((result: T) => void) | undefined;
  #reject: ((error: unknown) => void) | undefined;

  constructor(task: Task<T, P>, port: P, queue: CallQueue, signal?: AbortSignal) {
    this.#task = task;
    this.#port = port;
    this.#queue = queue;
    this.signal = signal;
  }

  /** The result. Ask for it once. */
  promise(): Promise<T> {
    if (this.hasThrown !== undefined) return this.hasThrown ? Promise.reject(this.outcome) : ready(this.outcome as T);
    return new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  /** Sends `input` to the task, or throws it in, and goes on until the task has to wait. Gives whether it has ended. */
  advance(input?: unknown, isError = false): boolean {
    for (;;) {
      let step: IteratorResult<(port: P) => unknown, T>;
      try {
        step = isError ? this.#task.throw(input) : this.#task.next(input);
      } catch (error) {
        noteOrigin(error, isError ? input : undefined);
        return this.end(error, true);
      }
      if (step.done) return this.end(step.value, false);
      try {
        input = this.#perform(step.value);
        isError = false;
        if (isReady(input)) input = readyValue();
        else if (typeof (input as PromiseLike<unknown> | null)?.then === "function") break;
      } catch (error) {
        input = error;
        isError = true;
      }
    }
    Promise.resolve(input).then(
      (result) => this.#resume(result, false),
      (error: unknown) => this.#resume(error, true),
    );
    return false;
  }

  end(outcome: unknown, hasThrown: boolean): true {
    this.hasThrown = hasThrown;
    this.outcome = outcome;
    if (hasThrown) this.#reject?.(outcome);
    else this.#resolve?.(outcome as T);
    return true;
  }

  #resume(input: unknown, isError: boolean): void {
    if (this.advance(input, isError) && this.holdsTurn) this.#queue.goOnAfter(this as unknown as AnyCall);
  }

  #perform(request: (port: P) => unknown): unknown {
    const queue = this.#queue;
    const wasInside = queue.isInsideRequest;
    queue.isInsideRequest = true;
    try {
      return request(this.#port);
    } finally {
      queue.isInsideRequest = wasInside;
    }
  }
}

/** Runs a task that needs neither a port nor a turn. */
export function awaitTask<T>(task: Task<T, null>): Promise<T> {
  return new CallQueue(newGate()).runNow(task, null);
}

type AnyCall = Call<unknown, never>;

/** Runs calls one at a time, in the order in which they were made. */
export class CallQueue {
  readonly gate: Gate;
  /** The signal of the call that is running. */
  signal: AbortSignal | undefined;
  /** Whether the running call is making a request right now, so that a new call would come from inside it. */
  isInsideRequest = false;
  #waiting: Set<AnyCall> | undefined;
  /** One iterator for the whole backlog, since a new one would first pass over all that has been deleted. */
  #backlog: Iterator<AnyCall, undefined> | undefined;

  constructor(gate: Gate) {
    this.gate = gate;
  }

  /** Whether a call that is made now would be later than calls that are still here. */
  get isAhead(): boolean {
    return this.gate.busy && !this.isInsideRequest;
  }

  /** An abort takes a waiting call out of the queue. A running call sees it through `signal`. */
  enqueue<T, P>(task: Task<T, P>, port: P, signal: AbortSignal | undefined): Promise<T> {
    const own = new Call(task, port, this, signal);
    const call = own as unknown as AnyCall;
    if (this.gate.busy) {
      this.#waiting ??= new Set();
      this.#waiting.add(call);
      call.begin = onAbort(signal, () => this.#waiting?.delete(call) && call.end(signal?.reason, true));
    } else this.#work(call);
    return own.promise();
  }

  /** Runs `task` as a part of the call that has the turn. */
  runNow<T, P>(task: Task<T, P>, port: P): Promise<T> {
    const call = new Call(task, port, this);
    call.advance();
    return call.promise();
  }

  /** For a call that has ended after a wait. */
  goOnAfter(ended: AnyCall): void {
    this.#work(this.#after(ended));
  }

  /** Runs `first` and the calls behind it, until one has to wait. */
  #work(first: AnyCall | undefined): void {
    this.gate.busy = true;
    for (let call = first; call !== undefined; call = this.#after(call)) {
      this.signal = call.signal;
      call.begin?.();
      if (call.advance()) continue;
      call.holdsTurn = true;
      return;
    }
    this.signal = undefined;
    this.gate.busy = false;
  }

  /** Notes how `ended` went, and takes the next call. */
  #after(ended: AnyCall): AnyCall | undefined {
    this.gate.failure = ended.hasThrown ? nameOfFailure(ended.outcome) : null;
    if (this.#waiting === undefined) return undefined;
    this.#backlog ??= this.#waiting.values();
    const next = this.#backlog.next().value;
    if (next) this.#waiting.delete(next);
    else this.#waiting = this.#backlog = undefined;
    return next;
  }
}
