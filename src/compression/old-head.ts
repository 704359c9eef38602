import type { Format } from "./format.js";
import { ZlibHandle } from "./zlib-handle.js";

/** Enough of a file to hold the first bytes of its data: zstd gives nothing of a block until it has all. */
export const OLD_HEAD_BYTES = 135168;

/** The first data of a file that begins with `head`, without any check; `null` if it is not in `format`. */
export function firstDataOf(format: Format, head: Uint8Array): Uint8Array | null {
  if (head.length === 0) return head;
  const handle = new ZlibHandle(format.decompressor);
  try {
    for (let rest = head; rest.length > 0 && format.mayBegin(rest); handle.reset()) {
      const frame = format.readHeader(rest);
      if (frame === null || typeof frame === "string") return null;
      rest = rest.subarray(frame.headerBytes);
      while (!frame.hasEnded) {
        const step = handle.step(rest.subarray(0, frame.measureStep(rest)));
        if (step.output.length > 0) return step.output;
        frame.noteStep(step, step.output);
        if (step.usedBytes === 0 && !frame.hasEnded) return null;
        rest = rest.subarray(step.usedBytes);
      }
      // The frame was empty.
      const trailerBytes = frame.measureTrailer(rest);
      if (typeof trailerBytes !== "number") return null;
      rest = rest.subarray(trailerBytes);
    }
    return null;
  } finally {
    handle.release();
  }
}
