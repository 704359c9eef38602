import { allocateForReading, NO_BYTES } from "../../support/bytes.js";
import { PooledCalls } from "./pooled-calls.js";

/** A read of this size comes only from a layer that has been going straight on for a while. */
const LARGE_READ_BYTES = 131072;

/** Has the thread pool fetch the next stretch of a file while the last is being used. Only for positional reads. */
export class ReadAheadCalls extends PooledCalls {
  #spare = NO_BYTES;
  /** Gives 0 for a failure, which the real read will then meet. */
  #ahead: { position: number; count: Promise<number> } | null = null;

  override async read(fd: number, target: Uint8Array, position: number | null): Promise<number> {
    const ahead = this.#ahead;
    this.#ahead = null;
    const ready = Math.min((await ahead?.count) ?? 0, target.length);
    const isUseful = ahead?.position === position && ready > 0;
    if (isUseful) target.set(this.#spare.subarray(0, ready));
    const count = isUseful ? ready : await super.read(fd, target, position);
    if (position !== null && count >= LARGE_READ_BYTES)
      this.#fetch(fd, position + count, Math.min(target.length, 1 << 20));
    return count;
  }

  /** After a seek, the file is read as it is then. */
  forget(): void {
    if (this.#ahead) this.#ahead.position = -1;
  }

  /** A descriptor must not be closed while the pool is still to read it. */
  override call(name: string, values: unknown[]): Promise<never> {
    return name === "close" && this.#ahead
      ? this.#ahead.count.then(() => super.call(name, values))
      : super.call(name, values);
  }

  #fetch(fd: number, position: number, byteCount: number): void {
    if (this.#spare.length < byteCount) this.#spare = allocateForReading(byteCount);
    this.#ahead = { position, count: super.read(fd, this.#spare.subarray(0, byteCount), position).catch(() => 0) };
  }
}
