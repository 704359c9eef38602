import type { ByteQueue } from "../../support/byte-queue.js";
import type { Codec } from "../codec.js";
import { type CodeTable, NONE } from "./code-table.js";

/** The most bytes that a {@link Speller} may write in one call. It need not reserve them. */
const LONGEST_SPELLING = 8;

/** How one encoding lays out its bytes. */
export interface Speller {
  /** Writes a character, whose `code` may be `NONE`. Returns the new state, or `NONE` if it cannot be written. */
  write(point: number, code: number, state: number, output: ByteQueue): number;
  /** Writes what ends the stream, and returns the new state. */
  finish?(state: number, output: ByteQueue): number;
}

/** Writes the bytes of `code`, without leading zeros, into reserved room. */
export function writeCode(code: number, output: ByteQueue): void {
  const { bytes } = output;
  if (code > 0xffff) bytes[output.end++] = code >> 16;
  if (code > 0xff) bytes[output.end++] = code >> 8;
  bytes[output.end++] = code;
}

/** Writes a shift sequence into reserved room. */
export function writeAscii(sequence: string, output: ByteQueue): void {
  for (let index = 0; index < sequence.length; index++) output.bytes[output.end++] = sequence.charCodeAt(index);
}

/** The encoding half of a codec: it cuts text into the characters of `table`, and `speller` writes them. */
export function tableEncoder(table: CodeTable, speller: Speller): Pick<Codec, "encode" | "holdsText"> {
  const { codeByValue, combiningLetters } = table;
  const holdsText = combiningLetters.size > 0;
  return {
    holdsText,
    encode(text, start, state, final, output) {
      output.reserve(text.length - start);
      let index = start;
      while (index < text.length) {
        const point = text.codePointAt(index) as number;
        let end = index + (point > 0xffff ? 2 : 1);
        let code = NONE;
        if (holdsText && point >= 0x80 && combiningLetters.has(point)) {
          if (end < text.length) code = codeByValue.get((point << 16) | text.charCodeAt(end));
          else if (!final) break;
        }
        if (code === NONE) code = codeByValue.get(point);
        else end++;
        output.reserve(LONGEST_SPELLING);
        const stateAfter = speller.write(point, code, state, output);
        if (stateAfter === NONE) return { end: index, state, fault: { end, reason: "not in this encoding" } };
        state = stateAfter;
        index = end;
      }
      output.reserve(LONGEST_SPELLING);
      return { end: index, state: final && speller.finish ? speller.finish(state, output) : state, fault: null };
    },
  };
}
