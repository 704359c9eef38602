import { heapBytes, MAX_STRING_LENGTH } from "#native";
import { LimitError } from "../../errors.js";

/** Takes constant time on strings that the engine stores with one byte a character. */
const WIDE = /[\u0100-\uffff]/;

/** Any heap holds this much, so it need not be asked. */
const SURELY_FITTING_UNITS = 1 << 20;

/** Pieces and whole are alive together only for a moment, in which V8 lets the heap pass its limit by this much. */
const OVERDRAFT = 1.2;

/** Tells whether pieces of text can become one string. A full heap is no exception: it ends the process. */
export class StringBudget {
  #units = 0;
  #pieceBytes = 0;

  get isSpent(): boolean {
    const units = this.#units;
    if (units <= SURELY_FITTING_UNITS) return false;
    const wholeBytes = this.#pieceBytes > units ? 2 * units : units;
    return units > MAX_STRING_LENGTH || this.#pieceBytes + wholeBytes > heapBytes() * OVERDRAFT;
  }

  add(piece: string): void {
    this.#units += piece.length;
    this.#pieceBytes += WIDE.test(piece) ? 2 * piece.length : piece.length;
  }
}

export function textTooLong(label: string): LimitError {
  return new LimitError(
    `the text of ${label} is too long for one string in this heap: read it in pieces, with readline(size) or read(size)`,
  );
}
