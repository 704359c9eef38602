import { DirectPort } from "../engine/direct-port.js";
import { hasMethod, type Internals, internalsOf } from "../engine/internals.js";
import type { Awaitable } from "../engine/types.js";
import { raceAbort } from "./abort.js";
import type { Scheduler } from "./scheduler.js";

/** These take an optional argument before their options. */
const ARGUMENT_COUNTS: Record<string, number> = { readline: 1 };

/** Passes each request to a stream, with a signal. It trusts the stream to lose nothing when that aborts. */
export class SignalPort extends DirectPort {
  protected readonly scheduler: Scheduler;

  constructor(stream: object, scheduler: Scheduler, internals: Internals = internalsOf(stream)) {
    super(stream, internals);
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

  override writeWhole(bytes: Uint8Array, now: boolean): Promise<boolean> {
    const sink = this.internals.sink as NonNullable<Internals["sink"]>;
    return this.scheduler.wait("write", (signal) => sink.writeWhole(bytes, now, signal));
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
    return this.invokeWith(signal, method, [method.startsWith("readinto") ? target : target.length]);
  }

  /** Only our own classes and their subclasses are known to take options last. */
  protected invokeWith(signal: AbortSignal, method: string, values: unknown[]): unknown {
    return this.invoke(method, hasMethod(this.stream, "batches") ? [...values, { signal }] : values);
  }
}
