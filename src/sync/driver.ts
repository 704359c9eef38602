import { DirectPort } from "../engine/direct-port.js";
import { labelOf } from "../engine/messages.js";
import type { Port } from "../engine/port.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import type { Task } from "../engine/task.js";
import { noteOrigin, rethrow } from "../engine/traces.js";
import type { Awaitable } from "../engine/types.js";
import { BrokenPipeError, RuntimeError } from "../errors.js";
import { type Cleanup, nextRank, unwatch, watch } from "../host/cleanup.js";
import { typeError } from "../support/arguments.js";

/** The key under which a stream keeps its driver. A private field could not be shared with the mixins. */
export const DRIVER: unique symbol = Symbol("layerio.driver");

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

export function assertSynchronous(stream: unknown): void {
  if (stream instanceof Object && Symbol.asyncIterator in stream && !(Symbol.iterator in stream)) {
    throw typeError(`${labelOf(stream)} is asynchronous: use layerio/async for it`);
  }
}

export function reentrantCall(label: string): RuntimeError {
  return new RuntimeError(`reentrant call: a layer over ${label} was used from inside one of its own calls`);
}

/** What the drivers of both stacks share: seeing to an engine whose stream is never closed. */
export abstract class BaseDriver<Engine extends StreamEngine> implements Cleanup {
  readonly engine: Engine;
  protected hasReportedFailure = false;
  readonly #rank = nextRank();
  #isWatching = false;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  abstract onCollected(): void | Promise<void>;
  abstract onExit(): void;

  abstract run<T>(task: Task<T>): Awaitable<T>;

  settleIfOn(openFlag: object): Awaitable<void> {
    if (this.engine.openFlag === openFlag) return this.run(this.engine.settle());
  }

  get label(): string {
    return this.engine.label;
  }

  /** Whether somebody has been told why the output cannot get out, so that exit need not tell them again. */
  get isFailureKnown(): boolean {
    return this.hasReportedFailure || this.engine.innerInternals.isFailureKnown?.() === true;
  }

  /** From now on, output gets out even if `owner` is dropped, or is open at exit. */
  watch(owner: object): void {
    watch(owner, this, this.#rank);
    this.#isWatching = true;
  }

  protected noteFailure(error: unknown): void {
    if (error instanceof BrokenPipeError) this.hasReportedFailure = true;
  }

  protected unwatchIfDone(): void {
    if (this.#isWatching && this.engine.status !== "open") unwatch(this);
  }
}

/** Runs an engine's tasks on the stream under it, without waiting. */
export class Driver<Engine extends StreamEngine> extends BaseDriver<Engine> {
  readonly #port: Port;

  constructor(engine: Engine) {
    super(engine);
    assertSynchronous(engine.inner);
    this.#port = new DirectPort(engine.inner, engine.innerInternals);
  }

  run<T>(task: Task<T>): T {
    const { gate } = this.engine;
    if (gate.busy) throw reentrantCall(this.label);
    gate.busy = true;
    try {
      return drive(task, this.#port);
    } catch (error) {
      this.noteFailure(error);
      throw error;
    } finally {
      gate.busy = false;
      this.unwatchIfDone();
    }
  }

  onCollected(): void {
    this.onExit();
  }

  onExit(): void {
    if (!this.isFailureKnown) this.run(this.engine.settle());
  }
}
