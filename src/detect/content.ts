import { ask, type Task } from "../engine/task.js";
import type { Awaitable } from "../engine/types.js";
import { ByteQueue } from "../support/byte-queue.js";

/** What detection asks of a buffered stream of either stack. */
export interface StreamCalls {
  read(size: number): Awaitable<Uint8Array>;
  tell(): Awaitable<number>;
  /** This and `unread` put things back, so no signal may abort them. */
  seek(offset: number): Awaitable<unknown>;
  unread(bytes: Uint8Array): Awaitable<unknown>;
}

/** A task that calls the stream itself, and so needs no port. */
export type Look<T> = Task<T, null>;

/** The bytes that are judged. They can be gone through any number of times. */
export interface Content {
  /** `size` bytes from `offset` on, or fewer at the end. They last until the next call. */
  read(offset: number, size: number): Look<Uint8Array>;
  /** Leaves the source as it was found. */
  restore(): Look<void>;
}

/** How much of a stream that cannot seek is held in memory. */
const MOST_HELD_BYTES = 2 ** 24;

export function* seekableContent(stream: StreamCalls): Look<Content> {
  const start = yield* ask(() => stream.tell());
  return {
    *read(offset, size) {
      yield () => stream.seek(start + offset);
      return yield* ask(() => stream.read(size));
    },
    *restore() {
      yield () => stream.seek(start);
    },
  };
}

/** The start of a stream that cannot seek. */
export function heldContent(stream: StreamCalls): Content {
  const held = new ByteQueue();
  let hasEnded = false;
  return {
    *read(offset, size) {
      const missing = Math.min(offset + size, MOST_HELD_BYTES) - held.length;
      if (missing > 0 && !hasEnded) {
        const bytes = yield* ask(() => stream.read(missing));
        held.append(bytes);
        hasEnded = bytes.length < missing;
      }
      return held.view().subarray(offset, offset + size);
    },
    *restore() {
      yield () => stream.unread(held.view());
    },
  };
}
