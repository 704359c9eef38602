import { type CallOptions, optional } from "../async/call-options.js";
import { SCHEDULER } from "../async/io-base.js";
import { AsyncRawIOBase } from "../async/raw-io-base.js";
import type { Scheduler } from "../async/scheduler.js";
import { assertOpen } from "../engine/derived.js";
import { seekTarget } from "../engine/messages.js";
import { immediately, type Task } from "../engine/task.js";
import { asBytes, type BytesLike } from "../support/arguments.js";

/** A seekable raw stream over something of a known size that can be read at any place. */
export abstract class SizedReader extends AsyncRawIOBase {
  declare [SCHEDULER]: Scheduler;
  readonly #size: number;
  #position = 0;

  constructor(size: number, scheduler: Scheduler) {
    super();
    this.#size = size;
    this[SCHEDULER] = scheduler;
  }

  /** Some of the bytes from `start`, which lies before the size, up to `end`. They are copied at once. */
  protected abstract bytesBetween(start: number, end: number): Task<Uint8Array, null>;

  override readable(): boolean {
    return true;
  }

  override seekable(): boolean {
    return true;
  }

  override readinto(target: BytesLike, options?: CallOptions): Promise<number> {
    return this[SCHEDULER].run("read", this.#read(target), null, options);
  }

  override seek(offset: number, whence?: number | CallOptions, options?: CallOptions): Promise<number> {
    const [origin, call] = optional(whence, options);
    const move = (): number => {
      assertOpen(this);
      this.#position = seekTarget(this, offset, origin, this.#position, this.#size);
      return this.#position;
    };
    return this[SCHEDULER].run("read", immediately(move), null, call);
  }

  *#read(target: unknown): Task<number, null> {
    const bytes = asBytes(target, "the target");
    assertOpen(this);
    if (bytes.length === 0 || this.#position >= this.#size) return 0;
    const found = yield* this.bytesBetween(this.#position, this.#position + bytes.length);
    bytes.set(found);
    this.#position += found.length;
    return found.length;
  }
}
