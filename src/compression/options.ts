import type { LayerOptions } from "../engine/types.js";
import { ValueError } from "../errors.js";
import { asInteger } from "../support/arguments.js";

/** The options of a gzip layer. */
export interface GzipOptions extends LayerOptions {
  /** From 0 (store) and 1 (fastest) to 9 (smallest). The default is 6, as in the `gzip` program. */
  level?: number | undefined;
}

/** A mode of a gzip layer. */
export type GzipMode = "r" | "w" | "x" | "a" | "rb" | "wb" | "xb" | "ab";

export function asLevel(value: unknown): number {
  const level = value === undefined || value === -1 ? 6 : asInteger(value, "level");
  if (level < 0 || level > 9) throw new ValueError(`level must be from 0 to 9, not ${level}`);
  return level;
}

export function assertOneDirection(mode: string): void {
  if (mode.includes("+")) throw new ValueError(`a gzip stream goes one way: drop the "+" from the mode "${mode}"`);
}
