import type { ZlibOptions } from "node:zlib";
import { constants } from "node:zlib";
import { ByteWriter } from "../engine/binary/byte-writer.js";
import { isOurs } from "../engine/capabilities.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import { ask, type Task } from "../engine/task.js";
import type { Awaitable } from "../engine/types.js";
import { ByteQueue } from "../support/byte-queue.js";
import { concatBytes, NO_BYTES } from "../support/bytes.js";
import { Digest, HEADER } from "./gzip-format.js";

/** Compresses `bytes` to raw deflate blocks. */
export type Deflate = (bytes: Uint8Array, options: ZlibOptions) => Awaitable<Uint8Array>;

/** How much is compressed at a time. */
export const BLOCK_BYTES = 262144;

/** How far back deflate can refer. */
const HISTORY_BYTES = 32768;

/** An empty block that is marked as the last. */
const LAST_BLOCK = Uint8Array.of(3, 0);

/**
 * Turns data into gzip members. Each block is deflated by a call of its own, with the data before it as the
 * dictionary. So no compressor state lives between calls, and a failure or an abort can be tried again.
 *
 * Invariant: every accepted byte is in `pending`, or else compressed in the queue of `#output` or beyond it.
 */
export class MemberWriter {
  readonly pending: ByteQueue = new ByteQueue();
  /** How many bytes have left `pending`. */
  compressedCount = 0;
  readonly #output: ByteWriter;
  readonly #deflate: Deflate;
  readonly #level: number;
  /** `null` between members. */
  #digest: Digest | null = null;
  #history: Uint8Array = NO_BYTES;
  /** Even no data needs one member to be a gzip file. */
  #hasMember = false;

  constructor(engine: StreamEngine, deflate: Deflate, level: number) {
    this.#output = new ByteWriter(engine, Infinity, isOurs(engine.below));
    this.#deflate = deflate;
    this.#level = level;
  }

  get holdsOutput(): boolean {
    return this.pending.length > 0 || this.#output.queue.length > 0 || this.#digest !== null || !this.#hasMember;
  }

  /** Passes all the data on, so that it can be decompressed. With `final`, ends the member: more would begin another. */
  *drain(final: boolean): Task<void> {
    const { pending } = this;
    for (yield* this.#output.drain(); pending.length > 0; yield* this.#output.drain()) {
      const block = pending.view().subarray(0, BLOCK_BYTES);
      const dictionary = this.#history.length > 0 ? this.#history : undefined;
      const options = { level: this.#level, dictionary, finishFlush: constants.Z_SYNC_FLUSH };
      const compressed = yield* ask(() => this.#deflate(block, options));
      this.#member().add(block);
      this.#output.queue.append(compressed);
      this.#history = concatBytes([this.#history, block.subarray(-HISTORY_BYTES)]).subarray(-HISTORY_BYTES);
      this.compressedCount += block.length;
      pending.start += block.length;
    }
    pending.clear(4 * BLOCK_BYTES);
    if (!final || !this.holdsOutput) return;
    const trailer = this.#member().trailer();
    this.#output.queue.append(concatBytes([LAST_BLOCK, trailer]));
    this.#digest = null;
    this.#history = NO_BYTES;
    yield* this.#output.drain();
  }

  #member(): Digest {
    if (this.#digest === null) this.#output.queue.append(HEADER);
    this.#hasMember = true;
    this.#digest ??= new Digest();
    return this.#digest;
  }
}
