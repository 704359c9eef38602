import { ask, type Task } from "../engine/task.js";
import type { Awaitable } from "../engine/types.js";
import type { Format } from "./format.js";
import { type Step, ZlibHandle } from "./zlib-handle.js";

/** The most input for a step that may have to be repeated byte by byte, after a fault. */
export const LARGEST_STEP = 32768;

/** A step on this little input takes less time than a trip to the thread pool. */
export const SMALL_STEP = 1024;

/** How much work small steps may do in a row on the main thread: their output, and a little for each. */
const MOST_UNYIELDED_WORK = 262144;
const WORK_OF_A_STEP = 256;

/** A decompressor whose step outlives the call that started it. So it can run ahead, and an abort loses nothing. */
export class Decoder {
  /** Whether the last step that was taken ran out of room, so that the next may give more without input. */
  isFull = false;
  readonly #handle: ZlibHandle;
  readonly #usesPool: boolean;
  #step: Awaitable<Step> | null = null;
  #unyieldedWork = 0;

  constructor(format: Format, usesPool: boolean) {
    this.#handle = new ZlibHandle(format.decompressor);
    this.#usesPool = usesPool;
  }

  /** Whether a step has been started and not yet taken. Its input must stay as it is meanwhile. */
  get isBusy(): boolean {
    return this.#step !== null;
  }

  start(input: Uint8Array): void {
    const isSmall = input.length <= SMALL_STEP && !this.isFull && this.#unyieldedWork < MOST_UNYIELDED_WORK;
    const inPool = this.#usesPool && !isSmall;
    if (inPool) this.#unyieldedWork = 0;
    this.#step = this.#handle.stepIn(inPool, input);
  }

  /** Waits for the step that was started. It stays there until it is taken. */
  *outcome(): Task<Step> {
    const step = this.#step as Awaitable<Step>;
    return "then" in step ? yield* ask((port) => port.wait(step)) : step;
  }

  take(step: Step): void {
    if (this.#step === step) this.#unyieldedWork += step.output.length + WORK_OF_A_STEP;
    this.#step = null;
    this.isFull = step.isFull;
  }

  /** Whether the frame has ended, which is found by offering a byte. If it has not, this decoder is spoilt. */
  refusesMore(): boolean {
    const step = this.#handle.step(new Uint8Array(1));
    return step.isAtEnd && step.output.length === 0;
  }

  /** Gets ready for another frame. */
  reset(): void {
    this.#handle.reset();
    this.isFull = false;
  }

  release(): void {
    this.#handle.release();
  }
}
