import { BlockingIOError } from "../../errors.js";
import { ByteQueue } from "../../support/byte-queue.js";
import { wouldBlock } from "../messages.js";
import { ask, type Task } from "../task.js";
import { type Labelled, writeSome } from "../transfer.js";

/**
 * Accepted bytes on their way out.
 *
 * Invariant: every accepted byte is either in `queue` or in the stream underneath, once and in order. A write that
 * fits the buffer is queued whole or sent whole, so it never straddles two system calls.
 */
export class ByteWriter {
  readonly queue: ByteQueue = new ByteQueue();
  readonly capacity: number;
  readonly #layer: Labelled;
  readonly #mayReuseMemory: boolean;

  /** Unless `mayReuseMemory`, bytes that were sent are never overwritten, in case the stream has kept the array. */
  constructor(layer: Labelled, capacity: number, mayReuseMemory: boolean) {
    this.#layer = layer;
    this.capacity = capacity;
    this.#mayReuseMemory = mayReuseMemory;
  }

  *drain(): Task<void> {
    const { queue } = this;
    if (queue.length === 0) return;
    try {
      while (queue.length > 0) {
        const count = yield* writeSome(this.#layer, queue.view());
        queue.start += count;
      }
      if (this.#mayReuseMemory) queue.clear(this.capacity * 4);
    } finally {
      if (!this.#mayReuseMemory) queue.disownConsumed();
    }
  }

  /**
   * Accepts `bytes`, or throws and accepts none. Once some of them are out there is no way back, so after a failure
   * the rest is queued, however long, and the next call meets the failure. With `now` they are sent even if they fit.
   *
   * With `mayTakePart`, a stream that would block is not overfilled: `BlockingIOError` tells how much was taken.
   * Gives whether the queue is empty.
   */
  *write(bytes: Uint8Array, now: boolean, mayTakePart: boolean): Task<boolean> {
    const { queue, capacity } = this;
    if (queue.length + bytes.length > capacity) {
      try {
        yield* this.drain();
      } catch (error) {
        if (mayTakePart && error instanceof BlockingIOError) return this.#takeWhatFits(bytes, 0);
        throw error;
      }
    }
    if (bytes.length <= capacity) {
      queue.append(bytes);
      return now && (yield* this.#drainOrRetract(bytes.length));
    }
    let sent = 0;
    try {
      while (sent < bytes.length) sent += yield* writeSome(this.#layer, sent === 0 ? bytes : bytes.subarray(sent));
      return true;
    } catch (error) {
      if (mayTakePart && error instanceof BlockingIOError) return this.#takeWhatFits(bytes, sent);
      if (sent === 0 && (yield* ask((port) => port.abandonedWriteLength())) === 0) throw error;
      queue.append(bytes.subarray(sent));
      return false;
    }
  }

  /** Drains. If that fails before any of the last `byteCount` bytes has left, they are taken back. */
  *#drainOrRetract(byteCount: number): Task<boolean> {
    try {
      yield* this.drain();
      return true;
    } catch (error) {
      const older = this.queue.length - byteCount;
      if ((yield* ask((port) => port.abandonedWriteLength())) > older) return false;
      this.queue.truncate(older);
      throw error;
    }
  }

  #takeWhatFits(bytes: Uint8Array, sent: number): false {
    const taken = Math.min(bytes.length, sent + Math.max(0, this.capacity - this.queue.length));
    this.queue.append(bytes.subarray(sent, taken));
    if (taken < bytes.length) throw wouldBlock(this.#layer.label, "write", taken);
    return false;
  }
}
