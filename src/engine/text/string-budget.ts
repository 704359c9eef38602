import { MAX_STRING_LENGTH, newHeapGuard } from "#native";
import { LimitError } from "../../errors.js";
import type { HeapGuard } from "../../support/native-portable.js";

/** Takes constant time on strings that the engine stores with one byte a character. */
const WIDE = /[\u0100-\uffff]/;

/** Any heap holds this much, so it need not be asked. */
const SURELY_FITTING_UNITS = 1 << 20;

/** Tells whether pieces of text can become one string. A full heap is no exception: it ends the process. */
export class StringBudget {
  #units = 0;
  #pieceBytes = 0;
  #fitsHeap: HeapGuard | undefined;

  get isSpent(): boolean {
    const units = this.#units;
    if (units <= SURELY_FITTING_UNITS) return false;
    this.#fitsHeap ??= newHeapGuard();
    return units > MAX_STRING_LENGTH || !this.#fitsHeap(this.#pieceBytes, this.#pieceBytes > units ? 2 * units : units);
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
