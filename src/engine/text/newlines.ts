import { ValueError } from "../../errors.js";
import { describe, wrongType } from "../../support/arguments.js";
import type { Newline, NewlinesSeen } from "../types.js";

export const CR = 13;
export const LF = 10;

export const SEEN_LF = 1;
export const SEEN_CR = 2;
export const SEEN_CRLF = 4;

export function asNewline(value: unknown, fallback: Newline): Newline {
  if (value === undefined) return fallback;
  if (value === null || value === "" || value === "\n" || value === "\r" || value === "\r\n") return value;
  if (typeof value !== "string") throw wrongType("newline", "a string or null", value);
  throw new ValueError(`newline must be null, "", "\\n", "\\r" or "\\r\\n", not ${describe(value)}`);
}

/** Whether all three kinds of line end are recognised. */
export function isUniversal(newline: Newline): newline is null | "" {
  return newline === null || newline === "";
}

/** Turns every kind of line end into `"\n"`. */
export function toLineFeeds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** Turns each `"\n"` into `lineEnd`. */
export function fromLineFeeds(text: string, lineEnd: string): string {
  if (lineEnd === "\n") return text;
  const first = text.indexOf("\n");
  if (first < 0) return text;
  return first === text.length - 1 ? text.slice(0, first) + lineEnd : text.replaceAll("\n", lineEnd);
}

/** Records which kinds of line end occur in text that passes in pieces. */
export class NewlineTally {
  /** The `SEEN_` bits. */
  kinds = 0;
  /** Whether the last piece ended in a CR, whose kind the next piece decides. */
  afterCr = false;

  get seen(): NewlinesSeen {
    const kinds = this.kinds | (this.afterCr ? SEEN_CR : 0);
    const names = ["\r", "\n", "\r\n"].filter((_, index) => kinds & [SEEN_CR, SEEN_LF, SEEN_CRLF][index]);
    return names.length > 1 ? names : (names[0] ?? null);
  }

  note(piece: string): void {
    if (piece === "") return;
    const text = this.afterCr ? `\r${piece}` : piece;
    if (!text.includes("\r")) {
      if (text.includes("\n")) this.kinds |= SEEN_LF;
      return;
    }
    if (text.includes("\r\n")) this.kinds |= SEEN_CRLF;
    if (!(this.kinds & SEEN_CR) && /\r[^\n]/.test(text)) this.kinds |= SEEN_CR;
    if (!(this.kinds & SEEN_LF) && /(?<!\r)\n/.test(text)) this.kinds |= SEEN_LF;
    this.afterCr = text.endsWith("\r");
  }

  /** The next piece does not follow on from the last. */
  interrupt(): void {
    if (this.afterCr) this.kinds |= SEEN_CR;
    this.afterCr = false;
  }
}
