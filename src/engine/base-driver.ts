import { BrokenPipeError } from "../errors.js";
import { type Cleanup, nextRank, unwatch, watch } from "../host/cleanup.js";
import type { OutputControl } from "./capabilities.js";
import type { StreamEngine } from "./stream-engine.js";
import type { Task } from "./task.js";
import type { Awaitable } from "./types.js";

/** The key under which a stream keeps its driver. A private field could not be shared with the subclasses. */
export const DRIVER: unique symbol = Symbol("layerio.driver");

/** What the drivers of both stacks share: seeing to an engine whose stream is never closed. */
export abstract class BaseDriver<Engine extends StreamEngine> implements Cleanup, OutputControl {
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
    return this.hasReportedFailure || this.engine.below.output?.isFailureKnown === true;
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
