import { ValueError } from "../errors.js";
import { wrongType } from "../support/arguments.js";
import type { ReadObserver } from "./binary/buffered-engine.js";
import { capabilitiesOf } from "./capabilities.js";
import type { ParsedMode } from "./mode.js";

/** How far a source has been read. Both numbers count its own bytes, so compressed ones. */
export interface Progress {
  /** The offset that reading has come to, what was read ahead included. */
  bytes: number;
  /** The size of the source, or `null` if that is unknown. */
  total: number | null;
}

/** The option that follows the reading of a source. */
export interface ProgressOptions {
  /** Is called as the source is read, and at its end. What it throws is thrown by the read, which loses nothing. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

export const PROGRESS_OPTIONS: readonly string[] = ["onProgress"];

export function checkProgress(plan: { mode: ParsedMode; buffering: number; options: object }): void {
  const { mode, buffering, options } = plan;
  const { onProgress } = options as ProgressOptions;
  if (onProgress === undefined) return;
  if (typeof onProgress !== "function") throw wrongType("onProgress", "a function", onProgress);
  if (!mode.reads) throw new ValueError("onProgress follows reading, and this mode only writes");
  if (buffering === 0) throw new ValueError("buffering: 0 gives a raw stream, which cannot have onProgress");
}

/** Turns the reads of `raw` into calls of `onProgress`. A size that turns out to be too small counts as unknown. */
export function progressObserver(
  raw: object,
  { onProgress }: ProgressOptions,
  declaredSize: number | undefined,
): ReadObserver | undefined {
  if (onProgress === undefined) return undefined;
  const hints = capabilitiesOf(raw).sizeHints;
  let bytes = 0;
  let total = declaredSize ?? null;
  let left = hints?.bytesLeft() ?? 0;
  let hasToldOfEnd = false;
  return (byteCount, position, aside) => {
    if (aside) return onProgress({ bytes: position ?? bytes, total: total ?? (left > 0 ? bytes + left : null) });
    if (byteCount === 0 && hasToldOfEnd) return;
    const tookTheRest = byteCount > 0 && byteCount === left;
    bytes = position ?? bytes + byteCount;
    left = hints?.bytesLeft() ?? 0;
    if (declaredSize === undefined && (left > 0 || tookTheRest || hints?.hasMetEnd())) total = bytes + left;
    if (total !== null && bytes > total) total = null;
    hasToldOfEnd = byteCount === 0 || bytes === total;
    onProgress({ bytes, total });
  };
}
