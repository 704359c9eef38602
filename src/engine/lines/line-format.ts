// Finding lines in bytes at any place of a stream, without reading it from its start.
import { decodeLatin1 } from "#native";
import type { Bytes } from "../../support/arguments.js";
import type { StackLink } from "../capabilities.js";
import { lineTooLong } from "../messages.js";
import type { Task } from "../task.js";

/** Random access to a stream that leaves its position alone. */
export interface SeekableBytes {
  readonly label: string;
  readonly maxLineLength: number;
  /** Whether the stream is open and no other call is under way. */
  readonly isIdle: boolean;
  readonly stackLink?: StackLink;
  /** Throws if the stream is closed. */
  opened(): unknown;
  size(): Task<number>;
  readAt(offset: number, byteCount: number): Task<Uint8Array | null>;
}

/** How a stream's bytes fall into lines. */
export interface LineFormat<T> {
  /** Where the first line begins. */
  floor: number;
  /** A line end counts only at a multiple of this from `floor`. */
  unitSize: number;
  /** A regular expression for a line end, over a string with one character for each byte. */
  pattern: string;
  /** No line end has more bytes than this. */
  longestEnd: number;
  /** A line with more bytes than this is certainly too long. */
  longestLine: number;
  /** The line for `bytes`, whose last `endLength` are its end; `null` if they stand for nothing. May throw. */
  convert(bytes: Uint8Array, endLength: number, offset: number, streamSize: number): T | null;
  /** Like `convert`, but gives `undefined` rather than throw or call the user's code. */
  tryConvert(bytes: Uint8Array, endLength: number): T | undefined;
  /** Like `tryConvert`, for many lines at the price of one. `bytes` stops where the last of `ends` does. */
  tryConvertAll(bytes: Uint8Array, ends: readonly LineEnd[]): T[] | undefined;
}

/** The index after a line, and how many of the bytes before that are its line end. */
export interface LineEnd {
  index: number;
  length: number;
}

/** A regular expression that matches just `bytes`, as in {@link LineFormat.pattern}. */
export function bytePattern(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("");
}

/**
 * The line ends in `bytes`, which lie at `offset`, that reading from the start of the stream would meet too. Unless
 * `bytes` begin a line, a delimiter that can overlap itself leaves in doubt whether any end up to `doubtfulUntil`.
 * Unless `isWhole`, those are left out that later bytes might change.
 */
export function findLineEnds(
  { floor, unitSize, pattern, longestEnd }: LineFormat<unknown>,
  bytes: Uint8Array,
  offset: number,
  { beginsLine, isWhole }: { beginsLine: boolean; isWhole: boolean },
): { ends: LineEnd[]; doubtfulUntil: number } {
  const text = decodeLatin1(bytes);
  const search = new RegExp(pattern, "g");
  const lastStart = isWhole ? text.length : text.length - longestEnd;
  const ends: LineEnd[] = [];
  let doubtfulUntil = beginsLine ? 0 : longestEnd - 1;
  for (let match = search.exec(text); match !== null && match.index <= lastStart; match = search.exec(text)) {
    const isAligned = (offset + match.index - floor) % unitSize === 0;
    if (isAligned && match.index >= doubtfulUntil) {
      ends.push({ index: search.lastIndex, length: match[0].length });
    } else {
      if (isAligned) doubtfulUntil = Math.max(doubtfulUntil, search.lastIndex);
      search.lastIndex = match.index + 1;
    }
  }
  return { ends, doubtfulUntil };
}

export function binaryLineFormat(
  { label, maxLineLength }: SeekableBytes,
  delimiter: Uint8Array,
  keepEnds: boolean,
): LineFormat<Bytes> {
  const tryConvert = (bytes: Uint8Array, endLength: number): Bytes | undefined =>
    bytes.length > maxLineLength ? undefined : bytes.slice(0, bytes.length - (keepEnds ? 0 : endLength));
  return {
    floor: 0,
    unitSize: 1,
    pattern: bytePattern(delimiter),
    longestEnd: delimiter.length,
    longestLine: maxLineLength,
    tryConvert,
    tryConvertAll(bytes, ends) {
      if (bytes.length > maxLineLength) return undefined;
      const copy = bytes.slice();
      return ends.map(({ index, length }, at) =>
        copy.subarray(ends[at - 1]?.index ?? 0, index - (keepEnds ? 0 : length)),
      );
    },
    convert(bytes, endLength) {
      const line = tryConvert(bytes, endLength);
      if (line === undefined) throw lineTooLong(label, maxLineLength);
      return line;
    },
  };
}
