import type { Awaitable } from "../engine/types.js";
import { OSError } from "../errors.js";
import { concatBytes } from "../support/bytes.js";
import type { Encoder, Ending } from "./format.js";
import type { Step, ZlibHandle } from "./zlib-handle.js";

/** The same in zstd and in brotli. */
const FLUSH_VALUES: Record<Ending, number> = { more: 0, flush: 1, end: 2 };

/** Makes a frame with a compressor that keeps its state from block to block, and writes the framing itself. */
export class StreamEncoder implements Encoder {
  readonly #handle: ZlibHandle;
  /** The compressor cannot go on from a failure, nor start the block again. */
  #failure: OSError | null = null;

  constructor(handle: ZlibHandle) {
    this.#handle = handle;
  }

  take(block: Uint8Array, ending: Ending): (inPool: boolean) => Awaitable<Uint8Array> {
    return (inPool) => this.#compress(block, FLUSH_VALUES[ending], inPool, []);
  }

  release(): void {
    this.#failure ??= new OSError("the compressor has been closed");
    this.#handle.release();
  }

  #compress(input: Uint8Array, flag: number, inPool: boolean, parts: Uint8Array[]): Awaitable<Uint8Array> {
    if (this.#failure) throw this.#failure;
    const goOn = ({ usedBytes, output, isFull, fault }: Step): Awaitable<Uint8Array> => {
      if (fault !== null) this.#failure = new OSError(`the compressor failed: ${fault}`);
      else if (!isFull && usedBytes === input.length) return concatBytes([...parts, output]);
      return this.#compress(input.subarray(usedBytes), flag, inPool, [...parts, output.slice()]);
    };
    const step = this.#handle.stepIn(inPool, input, flag);
    return "then" in step ? Promise.resolve(step).then(goOn) : goOn(step);
  }
}
