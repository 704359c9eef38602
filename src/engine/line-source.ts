import { ValueError } from "../errors.js";
import { asBoolean, asBytes, asCount, asOptions, asSize, asText } from "../support/arguments.js";
import { countCodePoints } from "../support/code-points.js";
import type { Task } from "./task.js";
import type { LineOptions } from "./types.js";

/** What an iterator draws from. */
export interface LineSource<T> {
  /** The next line if it is ready in memory, and no call is under way. Never throws. */
  take(): T | undefined;
  /** The same for the call that is under way. */
  takeInTurn(): T | undefined;
  /**
   * Only straight after a line was taken: fills `lines` from `count` on with those that follow, as far as that is
   * quicker than one by one. Gives the new count.
   */
  takeMore?(lines: T[], count: number): number;
  /** The next line, or `null` at the end. */
  next(): Task<T | null>;
}

/** The source that has `takeInTurn` and `next`, on a stream that knows whether a call is under way. */
export class GatedLines<T> implements LineSource<T> {
  constructor(
    readonly stream: { readonly isIdle: boolean },
    readonly takeInTurn: () => T | undefined,
    readonly next: () => Task<T | null>,
  ) {}

  take(): T | undefined {
    return this.stream.isIdle ? this.takeInTurn() : undefined;
  }
}

/** {@link LineOptions}, checked. A `null` delimiter is the stream's own line end. */
export interface LinePlan<T> {
  keepEnds: boolean;
  delimiter: T | null;
  reverse: boolean;
  range: LineRange | null;
}

/** The lines whose first byte lies in `[start, end)`. */
export interface LineRange {
  readonly start: number;
  readonly end: number;
}

export const LINE_FEED: Uint8Array = Uint8Array.of(10);

export const LINE_OPTIONS: readonly string[] = ["keepEnds", "delimiter", "reverse", "start", "end"];

function planLines<T>(options: LineOptions | undefined, convert: (delimiter: unknown) => T): LinePlan<T> {
  const { keepEnds, delimiter, reverse, start, end } = asOptions(options, LINE_OPTIONS, "lines()");
  return {
    keepEnds: asBoolean(keepEnds, "keepEnds", false),
    delimiter: delimiter === undefined ? null : convert(delimiter),
    reverse: asBoolean(reverse, "reverse", false),
    range: start === undefined && end === undefined ? null : asRange(start ?? 0, end ?? Infinity),
  };
}

function asRange(start: unknown, end: unknown): LineRange {
  const range = { start: asCount(start, "start"), end: end === Infinity ? Infinity : asCount(end, "end") };
  if (range.end < range.start) throw new ValueError(`end must not lie before start, but ${end} is less than ${start}`);
  return range;
}

function nonEmpty<T extends { length: number }>(delimiter: T): T {
  if (delimiter.length === 0) throw new ValueError("the delimiter must not be empty");
  return delimiter;
}

export function planTextLines(options: LineOptions | undefined): LinePlan<string> {
  return planLines(options, (delimiter) => nonEmpty(asText(delimiter, "delimiter")));
}

export function planBinaryLines(options: LineOptions | undefined): LinePlan<Uint8Array> {
  return planLines(options, asByteDelimiter);
}

/** A copy of a binary stream's delimiter. A string stands for its UTF-8. */
export function asByteDelimiter(delimiter: unknown): Uint8Array {
  if (typeof delimiter !== "string") return nonEmpty(new Uint8Array(asBytes(delimiter, "delimiter")));
  if (!delimiter.isWellFormed()) throw new ValueError("the delimiter holds a lone surrogate, which UTF-8 cannot spell");
  return nonEmpty(new TextEncoder().encode(delimiter));
}

/** The work of `readlines`: lines until their total size passes `hint`. On an error, `giveBack` gets those so far. */
export function* collectLines<T extends string | Uint8Array>(
  source: LineSource<T>,
  hint: unknown,
  giveBack: (lines: T[], error: unknown) => Task<void> | undefined,
): Task<T[]> {
  const limit = asSize(hint, "hint") || Infinity;
  const lines: T[] = [];
  try {
    for (let total = 0; total <= limit; ) {
      const line = source.takeInTurn() ?? (yield* source.next());
      if (line === null) break;
      lines.push(line);
      if (limit < Infinity) total += typeof line === "string" ? countCodePoints(line) : line.length;
    }
  } catch (error) {
    yield* giveBack(lines, error) ?? [];
    throw error;
  }
  return lines;
}
