import { UnicodeDecodeError } from "../../errors.js";
import { countCodePoints } from "../../support/code-points.js";
import { followsEnd, lineTooLong } from "../messages.js";
import type { Task } from "../task.js";
import type { Newline } from "../types.js";
import type { LineFeedList } from "./line-feed-list.js";
import { CR, isUniversal, LF, NewlineTally, SEEN_CR, SEEN_CRLF, SEEN_LF, toLineFeeds } from "./newlines.js";
import { textTooLong } from "./string-budget.js";
import { type Terminator, terminatorFor } from "./terminator.js";
import { afterCharacter, type Run, TextScan } from "./text-scan.js";

/** Where a {@link TextReader} gets its text. */
export interface RunSupplier {
  readonly label: string;
  readonly maxLineLength: number;
  /** Links at least one more run to the chain, or gives `false` at the end. */
  more(): Task<boolean>;
  /** Links one more run, if that takes no I/O and cannot fail. The reader has used up the last, and may be moved on. */
  tryMore(): void;
}

/** Past every index, and still a small integer to the engine. */
const NOWHERE = 2 ** 30 - 1;
/** Up to this size, stepping through characters is faster than a scan. */
const SHORT_READ = 64;

/**
 * A cursor in a chain of runs, and the newline rules. Line ends are translated as text is taken, so the cursor always
 * maps to the source. It leaves a run only to take text from a later one, or at the end of the stream, so it does not
 * depend on how the source was cut into runs.
 */
export class TextReader<R extends Run> {
  readonly tally: NewlineTally = new NewlineTally();
  run: R;
  /** The text of `run`, and the cursor in it. */
  text = "";
  index = 0;
  /** A line that ends in LF before this index may be taken by just moving `index`. */
  plainEnd = 0;
  /** Made for the first loop over lines. */
  lineFeeds: LineFeedList | null = null;
  /** The stream's own line end. */
  terminator: Terminator;
  readonly #supplier: RunSupplier;
  readonly #maxLineLength: number;
  #universal = false;
  #translates = false;
  #endsInLf = false;
  /** The first LF and CR in `text` at or after some earlier index; stale once the cursor has passed them. */
  #nextLf = -1;
  #nextCr = -1;
  #brokenScan: TextScan | null = null;
  /** The first run that is still linked to the cursor's. */
  #oldest: R;
  #isBookmarked = false;

  constructor(supplier: RunSupplier, first: R) {
    this.#supplier = supplier;
    this.#maxLineLength = supplier.maxLineLength;
    this.run = this.#oldest = first;
    this.terminator = terminatorFor("\n", null);
  }

  setNewline(newline: Newline): void {
    this.#universal = isUniversal(newline);
    this.#translates = newline === null;
    this.#endsInLf = newline === "\n";
    this.plainEnd = 0;
    this.terminator = terminatorFor(newline, null);
    this.#brokenScan = null;
    this.tally.interrupt();
  }

  moveTo(run: R, index: number): void {
    this.run = run;
    this.index = index;
    this.text = run.text;
    this.#nextLf = this.#nextCr = -1;
    this.plainEnd = 0;
    this.lineFeeds?.forget();
    this.#brokenScan = null;
  }

  /**
   * Unlinks the runs before the cursor. Otherwise one dead run in the old generation keeps all later ones alive through
   * every young collection.
   */
  dropConsumed(): void {
    for (let run: R | null = this.#oldest; run !== null && run !== this.run; ) {
      const next: R | null = run.next;
      run.next = null;
      run = next;
    }
    this.#oldest = this.run;
    this.#isBookmarked = false;
  }

  /** Moves on to `marker`, an empty run that stands for the same place, so that the spent text can be collected. */
  restAt(marker: R): void {
    this.moveTo(marker, 0);
    if (!this.#isBookmarked) this.dropConsumed();
  }

  /** Gives a function that takes the cursor back to where it is now, until `dropConsumed` passes this place. */
  bookmark(): () => undefined {
    this.dropConsumed();
    this.#isBookmarked = true;
    const { run, index, tally } = this;
    const { kinds, afterCr } = tally;
    return () => {
      if (this.#oldest !== run) return;
      this.moveTo(run, index);
      Object.assign(tally, { kinds, afterCr });
    };
  }

  /** The next line, if it lies within one run that can be had without I/O. */
  takeLine(keepEnd: boolean): string | undefined {
    return this.#takeLineInRun(keepEnd) ?? this.#takeLineInNextRun(keepEnd);
  }

  #takeLineInNextRun(keepEnd: boolean): string | undefined {
    if (this.index < this.text.length || this.#brokenScan !== null) return undefined;
    if (this.run.next === null) this.#supplier.tryMore();
    const { run, index } = this;
    if (run.next === null) return undefined;
    this.moveTo(run.next, 0);
    const line = this.#takeLineInRun(keepEnd);
    if (line === undefined) this.moveTo(run, index);
    else if (!this.#isBookmarked) this.dropConsumed();
    return line;
  }

  #takeLineInRun(keepEnd: boolean): string | undefined {
    if (this.#endsInLf && this.text.length <= this.#maxLineLength) this.plainEnd = NOWHERE;
    if (!this.#universal || this.tally.afterCr) return this.takeDelimited(this.terminator, keepEnd);
    const text = this.text;
    const start = this.index;
    if (this.#nextLf < start) this.#nextLf = text.indexOf("\n", start) & NOWHERE;
    if (this.#nextCr < start) this.#nextCr = text.indexOf("\r", start) & NOWHERE;
    const lf = this.#nextLf;
    if (lf >= this.#nextCr) return this.#takeLineAtCr(keepEnd);
    if (lf - start >= this.#maxLineLength) return undefined;
    this.index = lf + 1;
    this.tally.kinds |= SEEN_LF;
    if (text.length <= this.#maxLineLength) this.plainEnd = this.#nextCr;
    return text.slice(start, keepEnd ? lf + 1 : lf);
  }

  /** The text up to the next `terminator`, if that lies within the current run. */
  takeDelimited(terminator: Terminator, keepEnd: boolean): string | undefined {
    const text = this.text;
    const start = this.index;
    const end = terminator.findEnd(text, start);
    if (end < 0 || end - start > this.#maxLineLength) return undefined;
    if (end === text.length && this.#universal && text.charCodeAt(end - 1) === CR) return undefined;
    this.index = end;
    return this.#deliver(text.slice(start, end), keepEnd ? 0 : terminator.matchLength);
  }

  /** The next `count` characters, if they are few and lie within the current run. */
  takeCharacters(count: number): string | undefined {
    const text = this.text;
    const start = this.index;
    if (count > SHORT_READ || start + 2 * count >= text.length) return undefined;
    let end = start;
    let isPlain = !this.tally.afterCr;
    for (let left = count; left > 0; left--) {
      if (text.charCodeAt(end) <= CR) isPlain = false;
      end = afterCharacter(text, end, this.#translates);
    }
    this.index = end;
    return isPlain ? text.slice(start, end) : this.#deliver(text.slice(start, end), 0);
  }

  /** Up to `size` characters, and no further than `terminator`. Gives `null` at the end of the stream. */
  *read(terminator: Terminator | null, size: number, keepEnd: boolean): Task<string | null> {
    const supplier = this.#supplier;
    const bound = terminator === null ? size : Math.min(size, this.#maxLineLength + 1);
    const scan = this.#beginScan(terminator, bound);
    let tookAll = false;
    for (scan.advance(); !scan.isComplete && !scan.budget.isSpent; scan.advance()) {
      try {
        if (yield* supplier.more()) continue;
      } catch (error) {
        if (terminator !== null && followsEnd(error)) {
          this.#brokenScan = null;
          tookAll = scan.conclude();
          if (scan.units > 0) break;
        }
        if (!(error instanceof UnicodeDecodeError)) throw error;
        // Bad bytes are not the LF that a last CR was waiting for, so the text before them may be all that is needed.
        this.#brokenScan = null;
        scan.conclude();
        if (scan.isComplete) break;
        throw error;
      }
      tookAll = scan.conclude();
      break;
    }
    this.#brokenScan = null;
    if (scan.characters > this.#maxLineLength && terminator !== null)
      throw lineTooLong(supplier.label, this.#maxLineLength);
    if (scan.budget.isSpent) throw textTooLong(supplier.label);
    const text = this.#takeUnits(scan.units);
    if (tookAll) this.#moveToEnd();
    return text === "" ? null : this.#deliver(text, keepEnd ? 0 : scan.endLength);
  }

  /** Whatever comes next without waiting twice. Gives `null` at the end of the stream. */
  *readSome(limit: number): Task<string | null> {
    const first = yield* this.read(null, 1, true);
    if (first === null) return null;
    const rest = this.text.length - this.index - (this.text.endsWith("\r") ? 1 : 0);
    const ready = rest < limit ? 0 : countCodePoints(this.#translate(this.text.slice(this.index, this.index + rest)));
    if (ready >= limit) return first + ((yield* this.read(null, limit - 1, true)) ?? "");
    return rest > 0 ? first + this.#deliver(this.#takeUnits(rest), 0) : first;
  }

  /** Passes over `count` UTF-16 units, or all that are left. */
  *skipUnits(count: number): Task<void> {
    let run = this.run;
    let available = run.text.length - this.index;
    while (available < count && (run.next !== null || (yield* this.#supplier.more()))) {
      run = run.next as R;
      available += run.text.length;
    }
    this.#takeUnits(Math.min(count, available));
  }

  #takeLineAtCr(keepEnd: boolean): string | undefined {
    const text = this.text;
    const start = this.index;
    const cr = this.#nextCr;
    if (cr + 1 >= text.length || cr + 1 - start >= this.#maxLineLength) return undefined;
    const isCrLf = this.#nextLf === cr + 1;
    this.index = isCrLf ? cr + 2 : cr + 1;
    this.tally.kinds |= isCrLf ? SEEN_CRLF : SEEN_CR;
    if (!keepEnd) return text.slice(start, cr);
    return this.#translates ? `${text.slice(start, cr)}\n` : text.slice(start, this.index);
  }

  #beginScan(terminator: Terminator | null, bound: number): TextScan {
    const { run, index } = this;
    const old = this.#brokenScan;
    if (old?.startRun === run && old.startIndex === index && old.terminator === terminator && old.bound === bound)
      return old;
    const crWaits = this.#translates || (this.#universal && terminator === this.terminator);
    this.#brokenScan = new TextScan(run, index, terminator, bound, this.#translates, crWaits);
    return this.#brokenScan;
  }

  #takeUnits(count: number): string {
    let text = "";
    for (let left = count; left > 0; ) {
      if (this.index === this.text.length) this.moveTo(this.run.next as R, 0);
      const piece = this.text.slice(this.index, this.index + left);
      this.index += piece.length;
      left -= piece.length;
      text += piece;
    }
    return text;
  }

  #moveToEnd(): void {
    let last = this.run;
    while (last.next !== null) last = last.next;
    this.moveTo(last, last.text.length);
  }

  /** Applies the newline rules to text that has just been consumed, and drops its last `endLength` units. */
  #deliver(text: string, endLength: number): string {
    const kept = endLength > 0 ? text.slice(0, -endLength) : text;
    if (!this.#universal) return kept;
    const { tally, index } = this;
    tally.note(text);
    if (tally.afterCr && index < this.text.length && this.text.charCodeAt(index) !== LF) tally.interrupt();
    return this.#translate(kept);
  }

  #translate(text: string): string {
    return this.#translates ? toLineFeeds(text) : text;
  }
}
