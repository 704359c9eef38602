import { isOurs } from "../engine/capabilities.js";
import { DirectPort } from "../engine/direct-port.js";
import type { Side } from "../engine/port.js";
import { kindOf } from "../engine/stream-kind.js";
import type { Awaitable } from "../engine/types.js";
import { hasMethod } from "../support/arguments.js";
import { raceAbort } from "./abort.js";
import type { Scheduler } from "./scheduler.js";

/** These take an optional argument before their options. */
const ARGUMENT_COUNTS: Record<string, number> = { readline: 1 };

/** Passes each request to a stream, with a signal. It trusts the stream to lose nothing when that aborts. */
export class SignalPort extends DirectPort {
  protected readonly scheduler: Scheduler;
  readonly #takesSignal: boolean;

  constructor(stream: object, scheduler: Scheduler) {
    super(stream);
    this.#takesSignal = kindOf(stream).takesSignal;
    this.scheduler = scheduler;
  }

  override get signal(): AbortSignal | undefined {
    return this.scheduler.signal("write");
  }

  override call(method: string, ...values: unknown[]): Promise<unknown> {
    values.length = ARGUMENT_COUNTS[method] ?? values.length;
    return this.scheduler.wait(method.startsWith("read") ? "read" : "write", (signal) =>
      this.invokeWith(signal, method, values),
    );
  }

  override read(target: Uint8Array): Promise<unknown> {
    return this.scheduler.wait("read", (signal) => this.readWith(signal, target));
  }

  override withSignal<T>(side: Side, request: (signal: AbortSignal) => Awaitable<T>): Promise<T> {
    return this.scheduler.wait(side, request);
  }

  override wait<T>(work: Awaitable<T>): Promise<T> {
    const promise = Promise.resolve(work);
    promise.catch(() => {});
    return this.scheduler.wait("write", (signal) => raceAbort(promise, signal));
  }

  override close(): unknown {
    if (!hasMethod(this.stream, "close")) return undefined;
    return this.scheduler.wait("write", (signal) => this.invokeWith(signal, "close", []), true);
  }

  protected readWith(signal: AbortSignal, target: Uint8Array): unknown {
    const method = this.readMethod;
    if (!method.startsWith("readinto")) return this.invokeWith(signal, method, [target.length]);
    const result = this.invokeWith(signal, method, [target]);
    return isOurs(this.below) ? result : Promise.resolve(result).then((count) => this.asCount(count, target));
  }

  /** Adds the options to `values`. */
  protected invokeWith(signal: AbortSignal, method: string, values: unknown[]): unknown {
    if (this.#takesSignal) values.push({ signal });
    return this.invoke(method, values);
  }
}
