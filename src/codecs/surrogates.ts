import type { Encoded } from "./codec.js";

const LONE_SURROGATES = /\p{Surrogate}+/gu;

/**
 * How far a UTF codec gets in `text` from `start`: to the end, or to a lone surrogate.
 * The fault covers the whole run of them if `wholeRun`, and otherwise one.
 */
export function encodableSpan(text: string, start: number, wholeRun: boolean): Encoded {
  LONE_SURROGATES.lastIndex = start;
  const match = start === 0 && text.isWellFormed() ? null : LONE_SURROGATES.exec(text);
  if (match === null) return { end: text.length, state: 0, fault: null };
  const end = match.index + (wholeRun ? match[0].length : 1);
  return { end: match.index, state: 0, fault: { end, reason: "surrogates not allowed" } };
}
