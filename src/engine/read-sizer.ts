import type { ByteQueue } from "../support/byte-queue.js";
import { type Arrivals, type Capabilities, capabilitiesOf, isOurs, type SizeHints } from "./capabilities.js";
import { ask, type Task } from "./task.js";

const BYTES_AFTER_SEEK = 256;

/** The largest buffer that a connection keeps while it waits. */
export const IDLE_BYTES = 4096;

/** The last large buffer that a connection gave up in order to wait. A busy one has it back at its next chunk. */
let spare: Uint8Array | null = null;
const LARGEST_SPARE_BYTES = 2 ** 21;

/** See `SizeHints.bytesLeft`. */
export function bytesLeftIn(stream: object): number {
  return capabilitiesOf(stream).sizeHints?.bytesLeft() ?? 0;
}

/**
 * Chooses how far to read ahead in a regular file: no further than a small file reaches, little after a seek, and
 * more while reading goes straight on. A source of chunks gets room for just what has arrived. Other streams
 * never get less than usual, since a call may cost them dearly.
 */
export class ReadSizer {
  readonly #usual: number;
  readonly #largest: number;
  readonly #hints: SizeHints | undefined;
  readonly #arrivals: Arrivals | undefined;
  readonly #mayShareMemory: boolean;
  #size = 0;

  constructor(usual: number, largest: number, below: Capabilities) {
    this.#usual = usual;
    this.#largest = largest;
    this.#hints = below.sizeHints;
    this.#arrivals = below.arrivals;
    this.#mayShareMemory = isOurs(below) && below.arrivals === undefined;
  }

  get bytesLeft(): number {
    return this.#hints?.bytesLeft() ?? 0;
  }

  get hasMetEnd(): boolean {
    return this.#hints?.hasMetEnd() ?? false;
  }

  /** The size of the next read. The extra byte lets the read of a whole file come short, so that it does not grow. */
  get size(): number {
    if (this.#arrivals) return Math.min(this.#arrivals.readyBytes() || 1, this.#largest);
    this.#size ||= Math.min((this.bytesLeft || Infinity) + 1, this.#usual);
    return this.#size;
  }

  /** Call this before `room`. Gives a task only if there is a chunk to wait for. */
  awaitArrival(queue: ByteQueue): Task<void> | [] {
    const arrivals = this.#arrivals;
    if (arrivals?.readyBytes() !== null) return [];
    if (queue.length === 0) {
      if (queue.bytes.length > IDLE_BYTES && queue.bytes.length <= LARGEST_SPARE_BYTES) spare = queue.bytes;
      queue.clear(IDLE_BYTES);
    }
    return ask((port) => port.withSignal("read", arrivals.wait));
  }

  /** Room in `queue` for the next read. The caller has a use for `wanted` bytes. */
  room(queue: ByteQueue, wanted = 0): Uint8Array {
    if (this.#mayShareMemory) queue.adoptSpare();
    const byteCount = Math.max(this.size, Math.min(wanted, this.#arrivals?.readyBytes() ?? wanted));
    if (this.#arrivals && spare && byteCount > IDLE_BYTES && queue.bytes.length === 0) {
      queue.use(spare);
      spare = null;
    }
    return queue.room(byteCount);
  }

  noteRead(byteCount: number): void {
    if (byteCount >= this.#size) this.#size = Math.min(byteCount * 8, this.#largest);
  }

  noteSeek(): void {
    if (this.bytesLeft) this.#size = Math.min(BYTES_AFTER_SEEK, this.#usual);
  }
}
