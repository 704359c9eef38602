import { hasMethod, type Internals, internalsOf, readMethodOf } from "./internals.js";
import { labelOf, unsupported } from "./messages.js";
import type { Port } from "./port.js";
import type { Awaitable, FileStatus } from "./types.js";

type Methods = Record<string, (...values: unknown[]) => unknown>;

/** Passes each request straight to a stream. */
export class DirectPort implements Port {
  protected readonly stream: object;
  protected readonly internals: Internals;
  #readMethod: string | undefined;

  constructor(stream: object, internals: Internals = internalsOf(stream)) {
    this.stream = stream;
    this.internals = internals;
  }

  get signal(): AbortSignal | undefined {
    return undefined;
  }

  call(method: string, ...values: unknown[]): unknown {
    return this.invoke(method, values);
  }

  read(target: Uint8Array): unknown {
    const method = this.readMethod;
    return (this.stream as Methods)[method](method.startsWith("readinto") ? target : target.length);
  }

  write(bytes: Uint8Array): unknown {
    return this.call("write", bytes);
  }

  writeWhole(bytes: Uint8Array, now: boolean): Awaitable<boolean> {
    return (this.internals.sink as NonNullable<Internals["sink"]>).writeWhole(bytes, now);
  }

  readAt(offset: number, byteCount: number): Awaitable<Uint8Array | null> {
    return this.internals.readAt?.(offset, byteCount) ?? null;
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

  truncate(size: number): unknown {
    return this.invoke("truncate", [size]);
  }

  flush(): unknown {
    return hasMethod(this.stream, "flush") ? this.call("flush") : undefined;
  }

  close(): unknown {
    return hasMethod(this.stream, "close") ? this.invoke("close", []) : undefined;
  }

  stat(): Awaitable<FileStatus> {
    return this.invoke("stat", []) as Awaitable<FileStatus>;
  }

  sync(): unknown {
    return this.invoke("sync", []);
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

  protected get readMethod(): string {
    this.#readMethod ??= readMethodOf(this.stream);
    if (!hasMethod(this.stream, this.#readMethod)) throw unsupported(labelOf(this.stream), "read");
    return this.#readMethod;
  }

  protected invoke(method: string, values: unknown[]): unknown {
    const found = (this.stream as Methods)[method];
    if (typeof found !== "function") throw unsupported(labelOf(this.stream), method);
    return found.apply(this.stream, values);
  }
}
