import { firstNonAscii } from "../codecs/units.js";
import { ByteQueue } from "../support/byte-queue.js";
import type { Content, Look } from "./content.js";

export const BLOCK_BYTES = 65536;
/** jschardet scores no more than this. */
const SAMPLE_BYTES = 16384;
/** How much ASCII is kept on each side of other bytes. Its letters help to tell the language. */
const CONTEXT_BYTES = 24;
/** The start is always kept: it may hold a signature, or markup that declares the encoding. */
const START_BYTES = 256;

/** The parts of `content` that are not ASCII, with a little of what surrounds them. Only ASCII is left out. */
export function* takeSample(content: Content): Look<Uint8Array> {
  const sample = new ByteQueue();
  let keptUntil = START_BYTES;
  for (let offset = 0; sample.length < SAMPLE_BYTES; offset += BLOCK_BYTES) {
    const block = yield* content.read(offset, BLOCK_BYTES);
    for (let index = 0; index < block.length && sample.length < SAMPLE_BYTES; index++) {
      if (offset + index >= keptUntil) {
        const next = index + firstNonAscii(block.subarray(index));
        index = Math.max(index, next - CONTEXT_BYTES);
        if (next === block.length) break;
        keptUntil = offset + next + 1;
      }
      if (block[index] >= 0x80) keptUntil = Math.max(keptUntil, offset + index + 1 + CONTEXT_BYTES);
      sample.append(block.subarray(index, index + 1));
    }
    if (block.length < BLOCK_BYTES) break;
  }
  return sample.view();
}
