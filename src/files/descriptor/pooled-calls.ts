import type { SpawnOptions } from "node:child_process";
import { raceAbort } from "../../async/abort.js";
import type { Scheduler } from "../../async/scheduler.js";
import type { Side } from "../../engine/port.js";
import { builtin } from "../../host/builtins.js";
import { fsFunction, MOST_BYTES, pauseMs, type Syscalls } from "./syscalls.js";

/** Calls that run on Node's thread pool. One that has begun runs to its end: only a pause or a race can be aborted. */
export class PooledCalls implements Syscalls {
  /** Keeps the file from being collected, and so closed, while a call is under way. */
  readonly owner: object | null;
  readonly #scheduler: Scheduler;

  constructor(scheduler: Scheduler, owner: object | null) {
    this.#scheduler = scheduler;
    this.owner = owner;
  }

  call(name: string, values: unknown[]): Promise<never> {
    return new Promise((resolve, reject) => {
      fsFunction(name)(...values, (error: unknown, result: never) => (error ? reject(error) : resolve(result)));
    });
  }

  read(fd: number, target: Uint8Array, position: number | null): Promise<number> {
    return this.call("read", [fd, target, 0, Math.min(target.length, MOST_BYTES), position]);
  }

  write(fd: number, bytes: Uint8Array, position: number | null): Promise<number> {
    return this.call("write", [fd, bytes, 0, Math.min(bytes.length, MOST_BYTES), position]);
  }

  pause(side: Side, failures: number): Promise<void> {
    const ms = pauseMs(failures);
    const elapsed = (resolve: () => void): unknown => (ms < 0.5 ? setImmediate(resolve) : setTimeout(resolve, ms));
    return this.#scheduler.wait(side, (signal) => raceAbort(new Promise<void>(elapsed), signal));
  }

  race<T>(side: Side, work: Promise<T>): Promise<T> {
    work.catch(() => {});
    return this.#scheduler.wait(side, (signal) => raceAbort(work, signal));
  }

  run(program: string, values: string[], options: SpawnOptions): Promise<unknown> {
    return new Promise((resolve) => {
      builtin("node:child_process").spawn(program, values, options).on("error", resolve).on("exit", resolve);
    });
  }
}
