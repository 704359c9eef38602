import { limitedHeap, MAX_STRING_LENGTH } from "#native";
import { LimitError } from "../../errors.js";

/** Takes constant time on strings that the engine stores with one byte a character. */
const WIDE = /[\u0100-\uffff]/;

/** Any heap holds this much, so it need not be asked. */
const SURELY_FITTING_UNITS = 1 << 20;

/** Pieces and whole are alive together only for a moment, in which V8 lets the heap pass its limit by this much. */
const OVERDRAFT = 1.2;

/** V8 gives up on a heap that stays fuller than this. */
const FULLEST = 0.9;

/** A page of the heap can have room for only three pieces and most of a fourth. */
const PAGE_WASTE = 4 / 3;

/** Text under this share of the heap is not what fills it. */
const HARMLESS_SHARE = 1 / 16;

/** Tells whether pieces of text can become one string. A full heap is no exception: it ends the process. */
export class StringBudget {
  #units = 0;
  #pieceBytes = 0;
  /** What the rest of the program holds. That takes a full collection to learn, so it is asked once, when in doubt. */
  #otherBytes: number | undefined;

  get isSpent(): boolean {
    const units = this.#units;
    if (units <= SURELY_FITTING_UNITS) return false;
    if (units > MAX_STRING_LENGTH) return true;
    const heap = limitedHeap();
    const pieceBytes = this.#pieceBytes;
    if (heap === null || pieceBytes < heap.limitBytes * HARMLESS_SHARE) return false;
    const wholeBytes = pieceBytes > units ? 2 * units : units;
    if (pieceBytes + wholeBytes > heap.limitBytes * OVERDRAFT) return true;
    const spareBytes = heap.limitBytes * FULLEST - Math.max(pieceBytes * PAGE_WASTE, wholeBytes);
    if (heap.usedBytes() - pieceBytes > spareBytes) this.#otherBytes ??= heap.liveBytes() - pieceBytes;
    return (this.#otherBytes ?? 0) > spareBytes;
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
