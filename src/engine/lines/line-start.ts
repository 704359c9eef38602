import { NO_BYTES } from "../../support/bytes.js";
import type { Task } from "../task.js";
import { findLineEnds, type LineFormat, type SeekableBytes } from "./line-format.js";

const FIRST_SEARCH_BYTES = 1024;
const LAST_SEARCH_BYTES = 262144;

/**
 * The offset of the first line that begins at or after `from`, or the end of the stream. If no line begins before
 * `limit`, it reads no further, and gives some offset that is not less than that.
 */
export function* findLineStart(
  stream: SeekableBytes,
  format: LineFormat<unknown>,
  from: number,
  limit: number,
): Task<number> {
  const { floor, longestEnd } = format;
  if (from <= floor) return floor;
  let earliest = from;
  let [behind, ahead] = [2 * longestEnd, FIRST_SEARCH_BYTES];
  while (earliest < limit) {
    const offset = Math.max(floor, earliest - behind);
    const byteCount = earliest - offset + Math.min(ahead, limit - earliest) + longestEnd;
    const bytes = (yield* stream.readAt(offset, byteCount)) ?? NO_BYTES;
    const isWhole = bytes.length < byteCount;
    const { ends, doubtfulUntil } = findLineEnds(format, bytes, offset, { beginsLine: offset === floor, isWhole });
    const found = ends.find(({ index }) => offset + index >= earliest);
    if (offset + doubtfulUntil >= earliest) {
      behind *= 4;
    } else if (found || isWhole) {
      return found ? offset + found.index : Math.max(earliest, offset + bytes.length);
    } else {
      earliest = offset + bytes.length - longestEnd + 1;
      ahead = Math.min(ahead * 4, LAST_SEARCH_BYTES);
    }
  }
  return earliest;
}
