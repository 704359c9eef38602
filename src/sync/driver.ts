import { BaseDriver } from "../engine/base-driver.js";
import { overrides } from "../engine/capabilities.js";
import { DirectPort } from "../engine/direct-port.js";
import { nameOfFailure } from "../engine/disposal.js";
import { reentrantCall } from "../engine/messages.js";
import type { Port } from "../engine/port.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import { assertSynchronous } from "../engine/stream-kind.js";
import { callBoth, drive, type Task } from "../engine/task.js";
import type { IOBase } from "./io-base.js";

/** Runs an engine's tasks on the stream under it, without waiting. */
export class Driver<Engine extends StreamEngine> extends BaseDriver<Engine> {
  readonly #port: Port;

  constructor(engine: Engine) {
    super(engine);
    assertSynchronous(engine.inner);
    this.#port = new DirectPort(engine.inner, engine.below);
  }

  run<T>(task: Task<T>): T {
    const { gate } = this.engine;
    if (gate.busy) throw reentrantCall(this.label);
    gate.busy = true;
    gate.failure = null;
    try {
      return drive(task, this.#port);
    } catch (error) {
      gate.failure = nameOfFailure(error);
      this.noteFailure(error);
      throw error;
    } finally {
      gate.busy = false;
      this.unwatchIfDone();
    }
  }

  /** Closes `stream`, of a class that descends from `base`. A `flush` of a subclass's own is called first. */
  close(stream: IOBase<string | Uint8Array, unknown>, base: { prototype: object }): void {
    const close = (): void => this.run(this.engine.close());
    if (overrides(stream, "flush", base) && !stream.closed) callBoth(() => stream.flush(), close);
    else close();
  }

  onCollected(): void {
    this.onExit();
  }

  onExit(): void {
    if (!this.isFailureKnown) this.run(this.engine.settle());
  }
}
