import type { ByteQueue } from "../support/byte-queue.js";
import { countCodePoints } from "../support/code-points.js";
import type { Codec, Encoded } from "./codec.js";
import { type BadText, encodeError, type Handler } from "./handlers.js";

/**
 * Like {@link Codec.encode} from the start of `text`, but `handler` repairs the faults.
 * If it throws, `output` may have grown: the caller cuts it back.
 */
export function encodeText(
  codec: Codec,
  handler: Handler,
  text: string,
  state: number,
  final: boolean,
  output: ByteQueue,
  label: string,
): Encoded {
  let result = codec.encode(text, 0, state, final, output);
  if (result.fault === null) return result;
  const [pointsToStart, pointsToEnd] = [pointCounter(text), pointCounter(text)];
  while (result.fault !== null) {
    const { end, reason } = result.fault;
    let { end: start, state: stateNow } = result;
    const pointRange = (): [number, number] => [pointsToStart(start), pointsToEnd(end)];
    // A handler may repair just the front of a run. Finding the rest again each time would be quadratic.
    while (start < end) {
      const bad: BadText = { codec, text, start, end, pointRange, reason, label };
      const repair = handler.encode?.(bad);
      if (!repair) throw encodeError(bad);
      stateNow = writeReplacement(bad, repair[0], stateNow, output);
      start = repair[1];
    }
    result = codec.encode(text, start, stateNow, final, output);
  }
  return result;
}

/** Counts the code points before an index of `text`, going on from the last index, which must not be greater. */
function pointCounter(text: string): (index: number) => number {
  let counted = 0;
  let count = 0;
  return (index) => {
    count += countCodePoints(text.slice(counted, index));
    counted = index;
    return count;
  };
}

/** Returns the state after the replacement. If the encoding cannot hold that either, the first error stands. */
function writeReplacement(bad: BadText, replacement: string | Uint8Array, state: number, output: ByteQueue): number {
  const { codec } = bad;
  if (typeof replacement !== "string") {
    if (replacement.length % (codec.unitSize ?? 1) !== 0) throw encodeError(bad);
    output.append(replacement);
    return state;
  }
  let spelt = codec.encode(replacement, 0, state, false, output);
  const isHeldBack = spelt.fault === null && spelt.end < replacement.length;
  if (isHeldBack) spelt = codec.encode(replacement, spelt.end, spelt.state, true, output);
  if (spelt.fault) throw encodeError(bad);
  return spelt.state;
}
