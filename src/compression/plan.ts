// Checks the arguments that ask for compression, before any file is touched.
import { findEncoding } from "../codecs/registry.js";
import { labelOfName } from "../engine/messages.js";
import { checkProgress, PROGRESS_OPTIONS } from "../engine/progress.js";
import { type CompressionPlan, planStack, type StackKit, type StackPlan } from "../engine/stack.js";
import { ValueError } from "../errors.js";
import { asCount, asInteger, asText, describe } from "../support/arguments.js";
import type { Format } from "./format.js";
import { COMPRESSION_OPTIONS, type CompressionOptions } from "./options.js";
import { formatCalled, formatOfContent, formatOfFileName, supported } from "./recognise.js";

export function asLevel(value: unknown, { name, levels }: Format): number {
  // In zlib, -1 stands for the default.
  const level = value === undefined || (value === -1 && name === "gzip") ? levels.usual : asInteger(value, "level");
  if (level >= levels.lowest && level <= levels.highest) return level;
  throw new ValueError(`level must be from ${levels.lowest} to ${levels.highest} for ${name}, not ${level}`);
}

export function asMtime(value: unknown): number {
  const mtime = value === undefined ? 0 : asCount(value, "mtime");
  if (mtime >= 2 ** 32) throw new ValueError(`mtime counts seconds and must be below 2^32, not ${mtime}`);
  return mtime;
}

export function assertOneDirection(mode: string): void {
  if (mode.includes("+"))
    throw new ValueError(`a compressed stream goes one way: drop the "+" from the mode "${mode}"`);
}

/** Adds to `plan` what its options say of compression. `name` is that of the source, if it has one. */
export function withCompression<Plan extends StackPlan>(plan: Plan, name: string | undefined): Plan {
  const { compression = null, level } = plan.options as CompressionOptions;
  if (compression === null) {
    if (level !== undefined) throw new ValueError('level needs a compression, such as { compression: "gzip" }');
    return plan;
  }
  const { writes } = plan.mode;
  const asked = asText(compression, "compression") === "auto" ? null : formatCalled(compression);
  if (asked === undefined)
    throw new ValueError(`compression must be "gzip", "zstd", "brotli" or "auto", not ${describe(compression)}`);
  assertOneDirection(plan.modeText);
  if (plan.buffering === 0) throw new ValueError("buffering: 0 gives a raw stream, which cannot have a compression");
  if (level !== undefined) asInteger(level, "level");
  const named = name === undefined ? null : formatOfFileName(name);
  const chosen = asked ?? (writes ? named : null);
  if (chosen === null) return writes ? plan : { ...plan, compression: { format: "auto", named: named?.name ?? null } };
  const format = supported(chosen, labelOfName(name) ?? "the stream", writes);
  return { ...plan, compression: { format: format.name, named: null, level: asLevel(level, format) } };
}

/** `null` where the content is to decide. */
export function formatOfPlan({ format }: CompressionPlan): Format | null {
  return format === "auto" ? null : (formatCalled(format) as Format);
}

/** The format that `plan` reads where the data begins with `head`. See `formatOfContent`. */
export function formatToRead(
  { named }: CompressionPlan,
  head: Uint8Array,
  isWhole: boolean,
  label: string,
): Format | "plain" | null {
  const found = formatOfContent(head, isWhole, (named && formatCalled(named)) || null);
  return found === null || found === "plain" ? found : supported(found, label, false);
}

/** `StackKit.plan` for the entries that have compression. */
export const planWithCompression: StackKit["plan"] = (second, third, known, owner, name) => {
  const plan = planStack(second, third, [...known, ...PROGRESS_OPTIONS, ...COMPRESSION_OPTIONS], owner, findEncoding);
  checkProgress(plan);
  return withCompression(plan, name);
};
