import { hasSurrogates, isPairAt } from "../../support/code-points.js";
import { CR, LF } from "./newlines.js";
import { StringBudget } from "./string-budget.js";
import type { Terminator } from "./terminator.js";

/** A link in a chain of decoded text. Its line ends are as in the source. */
export interface Run {
  readonly text: string;
  next: this | null;
}

/** The index after the character at `index`. With `joinCrLf`, a CRLF is one character. */
export function afterCharacter(text: string, index: number, joinCrLf: boolean): number {
  const unit = text.charCodeAt(index);
  if (unit === CR)
    return joinCrLf && index + 1 < text.length && text.charCodeAt(index + 1) === LF ? index + 2 : index + 1;
  return unit >= 0xd800 && isPairAt(text, index) ? index + 2 : index + 1;
}

/**
 * Measures how much text one call will take, without consuming any. It looks at each run once, and can be left and
 * resumed at any time, so a long line costs linear time however it arrives.
 */
export class TextScan {
  readonly startRun: Run;
  readonly startIndex: number;
  readonly terminator: Terminator | null;
  /** The most characters to take. */
  readonly bound: number;
  /** The text measured so far, in UTF-16 units and (if bounded) in characters. */
  units = 0;
  characters = 0;
  /** The length of the terminator that ends the text, if it has been found. */
  endLength = 0;
  isComplete = false;
  readonly budget: StringBudget = new StringBudget();
  readonly #translates: boolean;
  /** Whether a CR is undecided until the next character is known. */
  readonly #crWaits: boolean;
  #run: Run;
  #index: number;
  /** Text that has been seen but not measured, because what follows may change its meaning. */
  #carry = "";

  constructor(
    run: Run,
    index: number,
    terminator: Terminator | null,
    bound: number,
    translates: boolean,
    crWaits: boolean,
  ) {
    this.startRun = this.#run = run;
    this.startIndex = this.#index = index;
    this.terminator = terminator;
    this.bound = bound;
    this.#translates = translates;
    this.#crWaits = crWaits;
    this.isComplete = bound === 0;
  }

  /** Goes on through the runs that are there. */
  advance(): void {
    while (!this.isComplete) {
      const { text, next } = this.#run;
      if (this.#index < text.length) {
        // More than enough to reach the bound, so that a short read does not search a long run.
        const end = this.#index + 2 * (this.bound - this.characters) + 2 * (this.terminator?.longest ?? 0) + 4;
        const piece = text.slice(this.#index, end);
        this.#index += piece.length;
        this.#measure(this.#carry + piece, false);
      } else if (next !== null) {
        this.#run = next;
        this.#index = 0;
      } else {
        return;
      }
    }
  }

  /** Measures what was held back, since nothing follows it. Gives whether the scan took all of it. */
  conclude(): boolean {
    const expected = this.units + this.#carry.length;
    if (this.#carry !== "") this.#measure(this.#carry, true);
    return this.units === expected;
  }

  #measure(piece: string, isLast: boolean): void {
    const { terminator } = this;
    const isCrUndecided = !isLast && this.#crWaits && piece.charCodeAt(piece.length - 1) === CR;
    let stop = terminator?.findEnd(piece, 0) ?? -1;
    const isFound = stop >= 0 && !(isCrUndecided && stop === piece.length);
    if (!isFound) {
      const held = isLast ? 0 : Math.max(terminator?.partialLength(piece) ?? 0, isCrUndecided ? 1 : 0);
      stop = piece.length - Math.max(held, stop >= 0 ? (terminator as Terminator).matchLength : 0);
    }
    const taken = this.bound === Infinity ? stop : this.#countCharacters(piece.slice(0, stop));
    this.units += taken;
    this.budget.add(piece.slice(0, taken));
    this.#carry = piece.slice(taken);
    if (isFound && taken === stop) this.endLength = (terminator as Terminator).matchLength;
    this.isComplete = isFound || this.characters === this.bound;
  }

  /** Counts the characters of `text` up to the bound, and gives the units they take. */
  #countCharacters(text: string): number {
    const left = this.bound - this.characters;
    if (!hasSurrogates(text) && !(this.#translates && text.includes("\r"))) {
      const count = Math.min(left, text.length);
      this.characters += count;
      return count;
    }
    let index = 0;
    let count = 0;
    for (; index < text.length && count < left; count++) index = afterCharacter(text, index, this.#translates);
    this.characters += count;
    return index;
  }
}
