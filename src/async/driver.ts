import { BaseDriver } from "../engine/base-driver.js";
import { isOurs } from "../engine/capabilities.js";
import { DirectPort } from "../engine/direct-port.js";
import type { Port } from "../engine/port.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import { ask, drive, type Task } from "../engine/task.js";
import type { ByteStream } from "../engine/types.js";
import { isExiting, reportLoss } from "../host/cleanup.js";
import type { CallOptions } from "./call-options.js";
import type { CallQueue } from "./call-queue.js";
import { SignalPort } from "./port.js";
import { isReady } from "./ready.js";
import { Scheduler } from "./scheduler.js";
import { cannotWait } from "./unfinished-writes.js";

/** Runs an engine's tasks on the stream under it, in call order. */
export class AsyncDriver<Engine extends StreamEngine> extends BaseDriver<Engine> {
  readonly #scheduler: Scheduler;
  readonly #port: Port;
  /** The write queue of the layer above, whose earlier calls must not be overtaken by direct calls here. */
  #queueAbove: CallQueue | null = null;
  /** Calls of `write` that have not settled. */
  #unfinishedWrites = 0;
  /** Whether something may have been written since the event loop last ran dry. */
  #isTouched = false;

  /** `PortToUsers` serves a stream that is not ours. A layer that never has one keeps `RacingPort` out of its bundle. */
  constructor(engine: Engine, PortToUsers: typeof SignalPort) {
    super(engine);
    this.#scheduler = new Scheduler(engine, false);
    const { inner, below } = engine;
    this.#port = new (isOurs(below) ? SignalPort : PortToUsers)(inner, this.#scheduler);
    below.output?.queueBehind?.(this.#scheduler.writeQueue);
  }

  /** Whether a call must wait for the layer above, so that no fast path may run. */
  get isBehind(): boolean {
    return this.#queueAbove?.isAhead === true;
  }

  queueBehind(queue: CallQueue): void {
    this.#queueAbove = queue;
  }

  runRead<T>(task: Task<T>, options?: CallOptions): Promise<T> {
    return this.#scheduler.run("read", task, this.#port, options);
  }

  /** For calls that bring data, which would be lost if they never ran. */
  runWrite<T>(task: Task<T>, options?: CallOptions): Promise<T> {
    if (isExiting()) return this.#runWhileExiting(task);
    this.#unfinishedWrites++;
    const result = this.run(task, options);
    if (!isReady(result)) return result.finally(() => this.#unfinishedWrites--);
    this.#unfinishedWrites--;
    return result;
  }

  /** For any other call on the writing side. */
  run<T>(task: Task<T>, options?: CallOptions): Promise<T> {
    if (this.#queueAbove?.isAhead) {
      const inTurn = ask<T, null>(() => this.run(task, options));
      return this.#queueAbove.enqueue(inTurn, null, options?.signal);
    }
    this.#isTouched = true;
    return this.#noted(this.#scheduler.run("write", task, this.#port, options));
  }

  /** For calls that concern both sides. */
  runAlone<T>(task: Task<T>, options?: CallOptions): Promise<T> {
    return this.#noted(this.#scheduler.runAlone(task, this.#port, options));
  }

  close(options?: CallOptions): Promise<void> {
    return this.#noted(this.#scheduler.close(this.engine.close(), this.#port, options));
  }

  /** A port that reaches the stream underneath without waiting; `null` if there is none, or a write is under way. */
  blockingPort(): Port | null {
    const { inner, below, writeGate } = this.engine;
    if (writeGate.busy || this.#port.abandonedWriteLength() > 0) return null;
    const writer = Symbol.iterator in inner ? (inner as ByteStream) : below.output?.blockingWriter?.();
    return writer ? new DirectPort(writer) : null;
  }

  onCollected(): Promise<void> {
    return this.onIdle();
  }

  async onIdle(): Promise<void> {
    if (this.isFailureKnown || !(this.#isTouched || this.engine.holdsOutput)) return;
    try {
      await this.run(this.engine.settle());
    } catch (error) {
      this.hasReportedFailure = true;
      throw error;
    } finally {
      this.#isTouched = false;
    }
  }

  onExit(): void {
    if (this.isFailureKnown) return;
    const port = this.blockingPort();
    if (port) drive(this.engine.settle(), port);
    else if (this.#unfinishedWrites > 0 || this.engine.holdsOutput) throw cannotWait();
  }

  async #runWhileExiting<T>(task: Task<T>): Promise<T> {
    const port = this.blockingPort();
    try {
      if (port) return drive(task, port);
      throw cannotWait();
    } catch (error) {
      // No promise will be looked at any more.
      reportLoss(this.label, error);
      throw error;
    }
  }

  #noted<T>(result: Promise<T>): Promise<T> {
    if (!isReady(result)) return this.#notedLater(result);
    this.unwatchIfDone();
    return result;
  }

  async #notedLater<T>(result: Promise<T>): Promise<T> {
    try {
      return await result;
    } catch (error) {
      this.noteFailure(error);
      throw error;
    } finally {
      this.unwatchIfDone();
    }
  }
}
