// Refuses to append to a file where no reader would ever reach the new data.
import type { CompressionPlan } from "../engine/stack.js";
import { ValueError } from "../errors.js";
import { matchesAt } from "../support/bytes.js";
import { BROTLI } from "./brotli-format.js";
import { GZIP } from "./gzip-format.js";
import { formatOfContent } from "./recognise.js";
import { ZlibHandle } from "./zlib-handle.js";

/** Enough for a signature, and for brotli's library to find fault with most other data. */
const HEAD_BYTES = 4096;

/** What a flush of deflate ends with. A whole member ends so only if it holds 64 KiB less than a multiple of 4 GiB. */
const FLUSH_MARK = Uint8Array.of(0, 0, 255, 255);

type Bytes = Uint8Array | null | undefined;

/** The parts of a file of `size` bytes that `assertAppendable` needs. */
export function endsOf(size: number): [offset: number, byteCount: number][] {
  return [
    [0, HEAD_BYTES],
    [Math.max(0, size - FLUSH_MARK.length), FLUSH_MARK.length],
  ];
}

/** `plan` is missing where `"auto"` writes data as it is. A file that could not be read passes. */
export function assertAppendable(plan: CompressionPlan | undefined, label: string, [head, tail]: Bytes[]): void {
  if (!head?.length) return;
  const written = plan?.format ?? "plain";
  const bySignature = formatOfContent(head, true, null);
  const found = written === "brotli" && mayBeBrotli(head) ? BROTLI : bySignature;
  const held = found === null || found === "plain" ? "plain" : found.name;
  if (held !== written) {
    const holds = held === "plain" ? `does not begin with ${written} data` : `holds ${held} data`;
    throw new ValueError(
      `cannot append ${written} data to ${label}, which ${holds}: the mixture could not be read. Name the compression that it has, or write another file`,
    );
  }
  if (found === GZIP && tail && matchesAt(tail, 0, FLUSH_MARK)) {
    throw GZIP.newError(
      `cannot append to ${label}: its last writer has not closed it, so what follows could not be read. Write another file, or mend it: gzip -dc FILE | gzip > NEW`,
      true,
    );
  }
}

function mayBeBrotli(head: Uint8Array): boolean {
  const handle = new ZlibHandle(BROTLI.decompressor);
  try {
    return handle.step(head).fault === null;
  } finally {
    handle.release();
  }
}
