import type { DecodeFault } from "../codec.js";

export function illegal(byteCount: number): DecodeFault {
  return { byteCount, reason: "illegal multibyte sequence" };
}

/** What stops a decoder when the last `byteCount` bytes, perhaps none, are not a whole sequence. */
export function unfinished(byteCount: number, final: boolean): DecodeFault | null {
  return final && byteCount > 0 ? { byteCount, reason: "incomplete multibyte sequence" } : null;
}
