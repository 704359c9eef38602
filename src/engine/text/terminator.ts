import { isPairAt } from "../../support/code-points.js";
import type { Newline } from "../types.js";
import { isUniversal } from "./newlines.js";

/** What ends a line, looked for in text whose line ends are not translated yet. */
export interface Terminator {
  /** No match has more UTF-16 units than this. */
  readonly longest: number;
  /** The length of the last match. */
  matchLength: number;
  /** The index after the first match from `start` on, or -1. */
  findEnd(text: string, start: number): number;
  /** How many units at the end of `text` might begin a match. */
  partialLength(text: string): number;
}

class Literal implements Terminator {
  readonly longest: number;
  matchLength: number;
  readonly #literal: string;

  constructor(literal: string) {
    this.#literal = literal;
    this.longest = this.matchLength = literal.length;
  }

  findEnd(text: string, start: number): number {
    const index = text.indexOf(this.#literal, start);
    return index < 0 ? -1 : index + this.longest;
  }

  partialLength(text: string): number {
    let length = this.longest - 1;
    while (length > 0 && !text.endsWith(this.#literal.slice(0, length))) length--;
    return length;
  }
}

const ANYTHING = /^/;

/** A delimiter in which each `"\n"` stands for a line end of any kind. */
class WithAnyLineEnd implements Terminator {
  readonly longest: number;
  matchLength = 0;
  readonly #pattern: RegExp;

  constructor(delimiter: string) {
    const escaped = (text: string): string =>
      text.replace(/[^\w]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
    this.#pattern = new RegExp(anyLineEndPattern(delimiter, escaped), "g");
    this.longest = delimiter.length * 2;
  }

  findEnd(text: string, start: number): number {
    this.#pattern.lastIndex = start;
    const match = this.#pattern.exec(text);
    if (match === null) return -1;
    this.matchLength = match[0].length;
    // The engine keeps the subject of the last match alive, which would carry a spent run through young collections.
    ANYTHING.test("");
    return this.#pattern.lastIndex;
  }

  partialLength(text: string): number {
    if (this.longest === 2) return 0;
    const start = text.length - this.longest;
    if (start <= 0) return text.length;
    return this.longest + (text.startsWith("\r\n", start - 1) || isPairAt(text, start - 1) ? 1 : 0);
  }
}

/** A regular expression for untranslated text that translates to `delimiter`. `literal` spells a piece of text. */
export function anyLineEndPattern(delimiter: string, literal: (text: string) => string): string {
  // Translated text holds no CR.
  if (delimiter.includes("\r")) return "(?!)";
  const [cr, lf] = [literal("\r"), literal("\n")];
  return delimiter.split("\n").map(literal).join(`(?:${cr}${lf}|${cr}(?!${lf})|${lf})`);
}

/** What to look for: the text of the line end, and whether each `"\n"` in it stands for any kind of line end. */
export function lineEndOf(newline: Newline, delimiter: string | null): [text: string, anyKind: boolean] {
  if (delimiter !== null) return [delimiter, newline === null && /[\r\n]/.test(delimiter)];
  return isUniversal(newline) ? ["\n", true] : [newline, false];
}

const ANY_LINE_END = new WithAnyLineEnd("\n");

export function terminatorFor(newline: Newline, delimiter: string | null): Terminator {
  const [text, anyKind] = lineEndOf(newline, delimiter);
  if (!anyKind) return new Literal(text);
  return text === "\n" ? ANY_LINE_END : new WithAnyLineEnd(text);
}

export function splitLines(text: string, terminator: Terminator, keepEnds: boolean): string[] {
  const lines: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    const found = terminator.findEnd(text, start);
    end = found < 0 ? text.length : found;
    lines.push(text.slice(start, found < 0 || keepEnds ? end : end - terminator.matchLength));
  }
  return lines;
}
