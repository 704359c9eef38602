import type { ReadObserver } from "../engine/binary/buffered-engine.js";
import { ReadSizer } from "../engine/read-sizer.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import type { Task } from "../engine/task.js";
import { keepingPosition, readSome, seekInner, tellInner } from "../engine/transfer.js";
import { ByteQueue } from "../support/byte-queue.js";

const USUAL_READ_BYTES = 65536;
const LARGEST_READ_BYTES = 1 << 20;

/** The bytes that a compression layer has read and not yet used, and where they lie. */
export class CompressedInput {
  readonly queue: ByteQueue = new ByteQueue();
  /** The offset of `queue`, counted from where the layer began. */
  offset = 0;
  readonly #engine: StreamEngine;
  readonly #sizer: ReadSizer;
  readonly #onRead: ReadObserver | undefined;

  constructor(engine: StreamEngine, onRead: ReadObserver | undefined) {
    this.#engine = engine;
    this.#sizer = new ReadSizer(USUAL_READ_BYTES, onRead ? USUAL_READ_BYTES : LARGEST_READ_BYTES, engine.below);
    this.#onRead = onRead;
  }

  /** The offset of the stream underneath. */
  get endOffset(): number {
    return this.offset + this.queue.length;
  }

  /** Appends one read, which may move the queue's content. Gives the count: 0 at the end. */
  *fetch(): Task<number> {
    const { queue } = this;
    if (queue.length === 0) queue.clear();
    yield* this.#sizer.awaitArrival(queue);
    const count = yield* readSome(this.#engine, this.#sizer.room(queue));
    queue.end += count;
    this.#sizer.noteRead(count);
    this.#onRead?.(count, this.endOffset);
    return count;
  }

  consume(byteCount: number): void {
    this.queue.start += byteCount;
    this.offset += byteCount;
  }

  /** Takes back `bytes`, which were the last to be consumed. */
  restore(bytes: Uint8Array): void {
    this.queue.prepend(bytes);
    this.offset -= bytes.length;
  }

  /** Goes to `offset`, or to the end if that comes first. A step that is still running keeps the old memory. */
  *moveTo(offset: number): Task<void> {
    const engine = this.#engine;
    let distance = offset - this.endOffset;
    if (distance > 0) {
      const size = yield* keepingPosition(engine, seekInner(engine, 0, 2));
      distance = Math.min(distance, size - (yield* tellInner(engine)));
    }
    yield* seekInner(engine, distance, 1);
    this.offset = this.endOffset + distance;
    this.queue.clear(0);
  }
}
