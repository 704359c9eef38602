import { hasMethod, isBytesLike } from "../support/arguments.js";
import { type Capabilities, capabilitiesOf } from "./capabilities.js";
import { labelOf, unsupported } from "./messages.js";
import type { Port, Side } from "./port.js";
import { readMethodOf } from "./stream-kind.js";
import { checkedCount } from "./transfer.js";
import type { Awaitable } from "./types.js";

type Methods = Record<string, (...values: unknown[]) => unknown>;

/** Passes each request straight to a stream. */
export class DirectPort implements Port {
  readonly below: Capabilities;
  protected readonly stream: object;
  #readMethod: string | undefined;

  constructor(stream: object, below: Capabilities = capabilitiesOf(stream)) {
    this.below = below;
    this.stream = stream;
  }

  get signal(): AbortSignal | undefined {
    return undefined;
  }

  call(method: string, ...values: unknown[]): unknown {
    return this.invoke(method, values);
  }

  read(target: Uint8Array): unknown {
    const method = this.readMethod;
    const stream = this.stream as Methods;
    return method.startsWith("readinto") ? this.asCount(stream[method](target), target) : stream[method](target.length);
  }

  write(bytes: Uint8Array): unknown {
    return this.call("write", bytes);
  }

  withSignal<T>(_side: Side, request: (signal?: AbortSignal) => Awaitable<T>): Awaitable<T> {
    return request();
  }

  unread(bytes: Uint8Array): unknown {
    return this.invoke("unread", [bytes]);
  }

  seek(offset: number, whence: number): unknown {
    return this.invoke("seek", [offset, whence]);
  }

  tell(): unknown {
    return hasMethod(this.stream, "tell") ? this.invoke("tell", []) : this.invoke("seek", [0, 1]);
  }

  flush(): unknown {
    return hasMethod(this.stream, "flush") ? this.call("flush") : undefined;
  }

  close(): unknown {
    return hasMethod(this.stream, "close") ? this.invoke("close", []) : undefined;
  }

  wait<T>(work: Awaitable<T>): Awaitable<T> {
    return work;
  }

  hasAbandonedRead(): Awaitable<boolean> {
    return false;
  }

  abandonedWriteLength(): number {
    return 0;
  }

  /** Bytes are no answer to `readinto`: if they are its target, nothing tells how much of that has been filled. */
  protected asCount(result: unknown, target: Uint8Array): unknown {
    if (typeof result !== "object" || !isBytesLike(result)) return result;
    return checkedCount({ label: labelOf(this.stream) }, this.readMethod, result, target.length);
  }

  protected get readMethod(): string {
    this.#readMethod ??= readMethodOf(this.stream);
    if (!hasMethod(this.stream, this.#readMethod)) throw unsupported(labelOf(this.stream), "read");
    return this.#readMethod;
  }

  invoke(method: string, values: unknown[]): unknown {
    const found = (this.stream as Methods)[method];
    if (typeof found !== "function") throw unsupported(labelOf(this.stream), method);
    return found.apply(this.stream, values);
  }
}
