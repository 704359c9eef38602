import { asBoolean, asCount, asText } from "../support/arguments.js";
import { ByteQueue } from "../support/byte-queue.js";
import { encodeText } from "./encoder.js";
import type { Encoding } from "./encoding.js";
import { HANDLER, Handling } from "./handling.js";

/** Encodes a stream of text that arrives in chunks. */
export interface IncrementalEncoder {
  /** The name of the error handler. It may be assigned between calls. */
  errors?: string;
  /**
   * The bytes of `text`, but for a last character that may combine with the next. Pass `final` with the last chunk to
   * get that too, and any closing shift sequence. A call that throws consumes nothing, and the indices in its error
   * count from the start of `text`, or from the character that was held back.
   */
  encode(text: string, final?: boolean): Uint8Array;
  /** Starts a new stream. */
  reset(): void;
  /** A number for all that the encoder knows. */
  getstate(): number;
  /** Goes back to a result of `getstate`. 0 means unshifted and past any byte-order mark. */
  setstate(state: number): void;
}

/** In a state number, the UTF-16 unit that is held back counts this much. Codecs that hold text have lower states. */
const HELD_UNIT = 2 ** 32;

/** The codecs that write a mark have no state, so there the number is not 0 while the mark is still to come. */
export class ChunkEncoder extends Handling implements IncrementalEncoder {
  readonly #encoding: Encoding;
  #owesMark = true;
  #state = 0;
  #held = "";

  constructor(encoding: Encoding, errors: string) {
    super(errors);
    this.#encoding = encoding;
  }

  encode(text: string, final?: boolean): Uint8Array {
    const input = this.#held + asText(text, "text");
    const isFinal = asBoolean(final, "final", false);
    const { codec, mark } = this.#encoding.written;
    const output = new ByteQueue();
    if (this.#owesMark) output.append(mark);
    const { end, state } = encodeText(codec, this[HANDLER], input, this.#state, isFinal, output, "the output");
    this.#owesMark = false;
    this.#state = state;
    this.#held = input.slice(end);
    return output.end > 0 && output.end === output.bytes.length ? output.bytes : output.take(output.length);
  }

  /** 0 where no mark is written. */
  get #stateBeforeMark(): number {
    const { marked, written } = this.#encoding;
    return written.mark.length > 0 ? marked.length : 0;
  }

  reset(): void {
    this.setstate(this.#stateBeforeMark);
  }

  getstate(): number {
    if (this.#stateBeforeMark > 0) return this.#owesMark ? this.#stateBeforeMark : 0;
    return this.#state + (this.#held ? this.#held.charCodeAt(0) * HELD_UNIT : 0);
  }

  setstate(state: number): void {
    const number = asCount(state, "state");
    const { written } = this.#encoding;
    const heldUnit = written.codec.holdsText ? Math.floor(number / HELD_UNIT) : 0;
    this.#owesMark = number > 0;
    this.#state = this.#stateBeforeMark > 0 ? 0 : number - heldUnit * HELD_UNIT;
    this.#held = heldUnit > 0 ? String.fromCharCode(heldUnit) : "";
  }
}
