import { type CallState, type Gate, newGate } from "../engine/capabilities.js";
import { closedError, reentrantCall } from "../engine/messages.js";
import type { Side } from "../engine/port.js";
import type { Task } from "../engine/task.js";
import { rethrow } from "../engine/traces.js";
import type { Awaitable } from "../engine/types.js";
import { onAbort, raceAbort, Stopper } from "./abort.js";
import { type CallOptions, signalOf } from "./call-options.js";
import { CallQueue } from "./call-queue.js";
import { isReady, ready } from "./ready.js";

/** What a scheduler needs to know of its stream. */
export interface Scheduled {
  readonly label: string;
  readonly canSeek: boolean;
  readonly gate: Gate;
  readonly writeGate: Gate;
  readonly stackLink?: { readonly remote?: unknown; readonly label?: unknown };
}

/**
 * Makes `target` abort with either signal, and gives a function that undoes that. `AbortSignal.any` would leave a little
 * behind in a long-lived signal at each call.
 */
function join(target: AbortController | Stopper, first: AbortSignal, second: AbortSignal): () => void {
  const abort = (): void => target.abort((first.aborted ? first : second).reason);
  const listening = [onAbort(first, abort), onAbort(second, abort)];
  return () => {
    for (const stopListening of listening) stopListening();
  };
}

async function requestWithEither<T>(
  request: (signal: AbortSignal) => Awaitable<T>,
  first: AbortSignal,
  second: AbortSignal,
): Promise<T> {
  const controller = new AbortController();
  const part = join(controller, first, second);
  try {
    return await request(controller.signal);
  } finally {
    part();
  }
}

/** Call order and aborts for one asynchronous stream. */
export class Scheduler {
  readonly #stream: Scheduled;
  readonly #queues: Record<Side, CallQueue>;
  /** Whether a call made from inside a request is a part of the running call, rather than a mistake. */
  readonly #nests: boolean;
  /** Aborted when `close` ends the waits of a side. Made on demand, since a controller takes microseconds. */
  readonly #stoppers: Partial<Record<Side, Stopper>> = {};
  readonly #joined: Partial<Record<Side, { callSignal: AbortSignal; signal: AbortSignal; part(): void }>> = {};
  /** The last call of `close`, until it has settled. */
  #closing: Promise<unknown> | undefined;

  constructor(stream: Scheduled, nests: boolean) {
    const read = new CallQueue(stream.gate);
    this.#stream = stream;
    this.#queues = { read, write: stream.writeGate === stream.gate ? read : new CallQueue(stream.writeGate) };
    this.#nests = nests;
  }

  /** The queue of the calls that may write. */
  get writeQueue(): CallQueue {
    return this.#queues.write;
  }

  get calls(): CallState {
    return this.#stream;
  }

  /** The signal of the call that is running on `side`. */
  signal(side: Side): AbortSignal | undefined {
    return this.#queues[side].signal;
  }

  /** Runs `task` in its turn. Never throws. */
  run<T, P>(side: Side, task: Task<T, P>, port: P, options?: CallOptions): Promise<T> {
    const queue = this.#queues[side];
    try {
      const signal = signalOf(options);
      signal?.throwIfAborted();
      if (!queue.isInsideRequest) {
        const result = queue.enqueue(task, port, signal);
        return isReady(result) ? result : result.catch(rethrow);
      }
      if (this.#nests) return queue.runNow(task, port);
      throw reentrantCall(this.#stream.label);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Runs `task` after the earlier calls of both sides, and before the later ones. */
  runAlone<T, P>(task: Task<T, P>, port: P, options?: CallOptions): Promise<T> {
    if (this.#queues.read === this.#queues.write) return this.run("write", task, port, options);
    let arrive: () => void;
    const arrived = new Promise<void>((resolve) => {
      arrive = resolve;
    });
    const afterReads = function* (scheduler: Scheduler): Task<T, P> {
      yield () => raceAbort(arrived, scheduler.signal("write"));
      return yield* task;
    };
    const result = this.run("write", afterReads(this), port, options);
    const holdReads = function* (): Task<void, P> {
      arrive();
      yield () => result.catch(() => {});
    };
    void this.#queues.read.enqueue(holdReads(), port, undefined);
    return result;
  }

  /**
   * Runs `task`, which closes the stream, in its turn. Where a read could wait for ever, those that still wait at the
   * next turn of the event loop are ended. An abort ends every wait, but the stream is closed all the same. A call
   * that overlaps another fails with it, since that one has the output.
   */
  async close<P>(task: Task<void, P>, port: P, options: CallOptions | undefined): Promise<void> {
    const signal = signalOf(options);
    const giveUp = (): void => this.#stop(["read", "write"], signal?.reason);
    const mayHang =
      this.#queues.read.gate.busy && (!this.#stream.canSeek || this.#stream.stackLink?.remote !== undefined);
    const timer = mayHang ? setTimeout(() => this.#stop(["read"], closedError(this.#stream.label))) : undefined;
    const stopListening = onAbort(signal, giveUp);
    const earlier = this.writeQueue.isInsideRequest ? undefined : this.#closing;
    try {
      const own = this.runAlone(task, port);
      this.#closing = earlier ? own.then(() => earlier) : own;
      await this.#closing;
    } finally {
      this.#closing = undefined;
      clearTimeout(timer);
      stopListening();
    }
  }

  /** Makes a request that may wait, with a signal that aborts when the call is aborted or the stream is closed. */
  wait<T>(side: Side, request: (signal: AbortSignal) => Awaitable<T>, evenIfStopped = false): Promise<T> {
    try {
      if (!evenIfStopped) this.throwIfStopped(side);
      const callSignal = this.signal(side);
      const stopSignal = this.#stopper(side).signal;
      if (callSignal === undefined || stopSignal.aborted) return ready(request(stopSignal));
      if (!Stopper.owns(callSignal)) return requestWithEither(request, callSignal, stopSignal);
      // The layer above passes the same signal with every call.
      let joined = this.#joined[side];
      if (joined?.callSignal !== callSignal) {
        joined?.part();
        const stopper = new Stopper();
        joined = { callSignal, signal: stopper.signal, part: join(stopper, callSignal, stopSignal) };
        this.#joined[side] = joined;
      }
      return ready(request(joined.signal));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Throws if the running call has been aborted, or `close` has ended the waits of `side`. */
  throwIfStopped(side: Side): void {
    this.signal(side)?.throwIfAborted();
    this.#stoppers[side]?.signal.throwIfAborted();
  }

  #stopper(side: Side): Stopper {
    this.#stoppers[side] ??= new Stopper();
    return this.#stoppers[side];
  }

  #stop(sides: Side[], reason: unknown): void {
    for (const side of sides) this.#stopper(side).abort(reason);
  }
}

/** A scheduler for a stream with no engine. Its directions are independent unless it can seek. */
export function schedulerFor({ label, canSeek }: Pick<Scheduled, "label" | "canSeek">, isDuplex: boolean): Scheduler {
  const gate = newGate();
  return new Scheduler({ label, canSeek, gate, writeGate: isDuplex ? newGate() : gate }, true);
}
