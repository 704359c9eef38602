import { MAX_STRING_LENGTH } from "#native";
import { LimitError } from "../../errors.js";
import {
  countCodePoints,
  isHighSurrogate,
  isLowSurrogate,
  isPairAt,
  skipCodePoints,
} from "../../support/code-points.js";
import { TextBlock } from "./text-block.js";

/** Large enough that a line seldom crosses blocks, small enough that overwriting copies little. */
const BLOCK_UNITS = 2048;

const wouldFuse = (before: string, after: string): boolean =>
  isLowSurrogate(after.charCodeAt(0)) && isHighSurrogate(before.charCodeAt(before.length - 1));

/** Text addressed by code point, in which appending, overwriting and finding a position take constant time or log n. */
export class TextBlocks {
  /** The length in code points. */
  length = 0;
  #blocks: TextBlock[] = [];
  /** The last answer of `#unitIndex`. Reads and writes mostly go on from there. */
  #known = { block: null as TextBlock | null, points: 0, units: 0 };

  toString(): string {
    if (this.#blocks.reduce((units, block) => units + block.text.length, 0) > MAX_STRING_LENGTH) {
      throw new LimitError("the text of the StringIO is too long for one string: read it in pieces");
    }
    return this.#blocks.map((block) => block.text).join("");
  }

  /** The text from `position`, which is less than `length`, to the end of its block, and where that is. */
  sliceFrom(position: number): [text: string, end: number] {
    const block = this.#blocks[this.#blockIndex(position)];
    return [block.text.slice(this.#unitIndex(block, position)), block.start + block.length];
  }

  /** Puts `text`, of `count` code points, at `position`, and fills any gap before it with NULs. */
  write(position: number, text: string, count: number): void {
    if (position > this.length) {
      if (position > MAX_STRING_LENGTH) throw new LimitError(`a StringIO cannot be padded up to position ${position}`);
      this.#append("\0".repeat(position - this.length), position - this.length);
    }
    let rest = text;
    let written = 0;
    while (written < count && position + written < this.length) {
      const index = this.#blockIndex(position + written);
      const block = this.#blocks[index];
      const points = Math.min(count - written, block.start + block.length - position - written);
      const units = text.length === count ? points : skipCodePoints(rest, 0, points);
      this.#overwrite(index, position + written, rest.slice(0, units), points);
      rest = rest.slice(units);
      written += points;
    }
    if (written < count) this.#append(rest, count - written);
  }

  truncate(length: number): void {
    if (length >= this.length) return;
    const index = this.#blockIndex(length);
    const block = this.#blocks[index];
    block.text = block.text.slice(0, this.#unitIndex(block, length));
    block.length = length - block.start;
    this.#blocks.length = block.length > 0 ? index + 1 : index;
    this.length = length;
  }

  #append(text: string, count: number): void {
    const last = this.#blocks[this.#blocks.length - 1];
    if (last !== undefined && last.text.length + text.length <= BLOCK_UNITS && !wouldFuse(last.text, text)) {
      last.text += text;
      last.length += count;
      this.length += count;
      return;
    }
    // Reading a character makes the engine join the many small pieces, which frees them while they are young.
    last?.text.charCodeAt(0);
    for (let start = 0, end = 0; start < text.length; start = end) {
      end = start + BLOCK_UNITS + (isPairAt(text, start + BLOCK_UNITS - 1) ? 1 : 0);
      const piece = text.slice(start, end);
      const length = text.length === count ? piece.length : countCodePoints(piece);
      this.#blocks.push(new TextBlock(piece, this.length, length));
      this.length += length;
    }
  }

  #overwrite(index: number, position: number, text: string, count: number): void {
    const block = this.#blocks[index];
    if (text.isWellFormed() && block.tryOverwrite(position, text)) {
      this.#known.block = null;
      return;
    }
    const from = this.#unitIndex(block, position);
    const before = block.text.slice(0, from);
    const after = block.text.slice(skipCodePoints(block.text, from, count));
    if (wouldFuse(before, text) || wouldFuse(text, after)) {
      const parts: TextBlock[] = [
        new TextBlock(before, block.start, position - block.start),
        new TextBlock(text, position, count),
        new TextBlock(after, position + count, block.start + block.length - position - count),
      ];
      this.#blocks.splice(index, 1, ...parts.filter((part) => part.length > 0));
    } else {
      block.text = before + text + after;
    }
  }

  #blockIndex(position: number): number {
    let low = 0;
    for (let high = this.#blocks.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.#blocks[middle].start <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #unitIndex(block: TextBlock, position: number): number {
    const points = position - block.start;
    const known = this.#known;
    const goesOn = known.block === block && known.points <= points;
    if (block.text.length === block.length) known.units = points;
    else known.units = skipCodePoints(block.text, goesOn ? known.units : 0, goesOn ? points - known.points : points);
    known.block = block;
    known.points = points;
    return known.units;
  }
}
