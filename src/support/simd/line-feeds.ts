// `indexOf` leaves JavaScript once for each line, which costs more than the search.
import type { findLineFeeds } from "../line-feeds.js";
import { loadRoutine } from "./routine.js";

/** find-line-feeds.wat, which the build assembles and puts here in base64. */
declare const FIND_LINE_FEEDS_WASM: string;

/** Below this, `indexOf` is as fast. */
export const FEWEST_SIMD_UNITS = 1024;

const LIST = 65536;

/** `null` where the routine cannot run. */
export function createSimdLineFeedFinder(): typeof findLineFeeds | null {
  const routine = loadRoutine(FIND_LINE_FEEDS_WASM);
  if (routine === null) return null;
  const { memory, run } = routine;
  const candidates = new Uint16Array(memory.buffer, LIST);
  return (text, start, end, found) => {
    const length = memory.write(text.slice(start, end), "latin1");
    for (let index = 0; index < 64; index++) memory[length + index] = 0;
    const candidateCount = (run(length, LIST) - LIST) >> 1;
    let count = 0;
    for (let index = 0; index < candidateCount; index++) {
      // Only the low byte of each unit was searched, so 上 (U+4E0A) is a candidate too.
      const candidate = start + candidates[index];
      if (text.charCodeAt(candidate) === 0x0a) found[count++] = candidate;
    }
    return count;
  };
}
