import { isPairAt } from "../support/code-points.js";
import type { Encoded } from "./codec.js";

/** Without the `u` flag, under which WebKit takes some lone surrogates for halves of pairs. */
const LONE_SURROGATE = /[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/g;

/**
 * How far a UTF codec gets in `text` from `start`: to the end, or to a lone surrogate.
 * The fault covers the whole run of them if `wholeRun`, and otherwise one.
 */
export function encodableSpan(text: string, start: number, wholeRun: boolean): Encoded {
  LONE_SURROGATE.lastIndex = start;
  const match = start === 0 && text.isWellFormed() ? null : LONE_SURROGATE.exec(text);
  if (match === null) return { end: text.length, state: 0, fault: null };
  let end = match.index + 1;
  while (wholeRun && (text.charCodeAt(end) & 0xf800) === 0xd800 && !isPairAt(text, end)) end++;
  return { end: match.index, state: 0, fault: { end, reason: "surrogates not allowed" } };
}
