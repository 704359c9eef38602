// What `open` and `lines` do alike on both stacks.
import { findEncoding } from "../codecs/registry.js";
import { assertAppendable } from "../compression/append-check.js";
import { COMPRESSION_OPTIONS, type CompressionOptions } from "../compression/options.js";
import { formatToRead, withCompression } from "../compression/plan.js";
import { LINE_OPTIONS, planBinaryLines, planTextLines } from "../engine/line-source.js";
import { notSeekable } from "../engine/messages.js";
import { parseMode } from "../engine/mode.js";
import { checkProgress, PROGRESS_OPTIONS, type ProgressOptions } from "../engine/progress.js";
import {
  buildStack,
  type Layers,
  planStack,
  STACK_OPTIONS,
  type StackOptions,
  type StackPlan,
} from "../engine/stack.js";
import type { AsyncByteStream, LineOptions } from "../engine/types.js";
import { ValueError } from "../errors.js";
import { asOptions } from "../support/arguments.js";
import { FILE, type FileEngine } from "./descriptor/file-engine.js";
import { FILE_OPTIONS, type FileLike, type FileOptions, FileRequest } from "./descriptor/request.js";

/** The options of `open`. `Descriptor` is what an `opener` returns. */
export interface OpenOptions<Descriptor = number>
  extends StackOptions,
    CompressionOptions,
    ProgressOptions,
    FileOptions<Descriptor> {}

export const OPEN_OPTIONS: readonly string[] = [
  ...STACK_OPTIONS,
  ...COMPRESSION_OPTIONS,
  ...PROGRESS_OPTIONS,
  ...FILE_OPTIONS,
];

/** Whether a function that takes files and other sources is to take `value` for a file. Bytes are a path. */
export function namesFile(value: unknown): value is FileLike {
  return typeof value !== "object" || value === null || value instanceof URL || value instanceof Uint8Array;
}

/** The arguments of `open`, all checked before the file is touched. */
export interface OpenPlan {
  request: FileRequest;
  stack: StackPlan;
  /** Whether the file's old data must be fit for what is to be appended. */
  checksAppend?: boolean;
}

export function planOpen(
  file: unknown,
  second: unknown,
  third: object | undefined,
  known = OPEN_OPTIONS,
  owner = "open()",
): OpenPlan {
  const stack = planStack<OpenOptions<unknown>>(second, third, known, owner, findEncoding);
  const { mode, modeText, buffering, options } = stack;
  const readsAhead = !mode.writes && buffering < 0 && typeof file !== "number" && !options.opener;
  const request = new FileRequest(file, modeText, options, { readsAhead, maxLineLength: options.maxLineLength });
  checkProgress(stack);
  const checksAppend = mode.access === "a" && Boolean(options.compression);
  return { request, stack: withCompression(stack, request.pathText), checksAppend };
}

/** Whether `"auto"` can be settled now, by the first bytes of the file, without waiting and without moving it. */
export function looksAtHead({ request, stack }: OpenPlan, raw: { seekable(): boolean }): boolean {
  return stack.compression?.format === "auto" && typeof request.file !== "number" && !request.opener && raw.seekable();
}

/**
 * Puts the layers on a file that has just been opened. If that fails, the file is given up. With the `head` of a file
 * that turns out not to be compressed, they are the ordinary ones.
 * @internal
 */
export function stackOn<Stream extends AsyncByteStream, Text>(
  layers: Layers<Stream, Text>,
  raw: Stream & { [FILE]: FileEngine },
  stack: StackPlan,
  head?: Uint8Array | null,
): Stream | Text {
  const file = raw[FILE];
  try {
    if (stack.mode.reads && stack.mode.writes && stack.buffering !== 0 && !file.canSeek) throw notSeekable(file.label);
    const { compression } = stack;
    const isPlain = compression && head?.length && formatToRead(compression, head, true, file.label) === "plain";
    return buildStack(layers, raw, isPlain ? { ...stack, compression: undefined } : stack);
  } catch (error) {
    file.abandon();
    throw error;
  }
}

/**
 * Gives the file up and throws, if its `ends` show that appended data could not be read.
 * @internal
 */
export function checkAppend({ stack }: OpenPlan, file: FileEngine, ends: (Uint8Array | null | undefined)[]): void {
  try {
    assertAppendable(stack.compression, file.label, ends);
  } catch (error) {
    file.abandon();
    throw error;
  }
}

/** Splits the options of `lines` into a mode, the `known` options of the stream, and the options of `.lines()`. */
export function splitLineOptions(
  given: object | undefined,
  known: readonly string[],
): [mode: string, streamOptions: object, LineOptions<string>] {
  const all: Record<string, unknown> = asOptions(
    given as Record<string, unknown>,
    ["mode", ...known, ...LINE_OPTIONS],
    "lines()",
  );
  const pick = (names: readonly string[]): object =>
    Object.fromEntries(names.filter((name) => all[name] !== undefined).map((name) => [name, all[name]]));
  const { mode = "r" } = all;
  const { access, binary } = parseMode(mode);
  if (access !== "r") throw new ValueError(`lines() only reads: its mode is "r" or "rb", not "${mode}"`);
  const lineOptions = pick(LINE_OPTIONS);
  (binary ? planBinaryLines : planTextLines)(lineOptions);
  return [mode as string, pick(known), lineOptions];
}

/** Splits the options of `lines` into the plan for `open` and the options of `.lines()`. */
export function planLines(file: unknown, given: object | undefined): [OpenPlan, LineOptions<string>] {
  const [mode, options, lineOptions] = splitLineOptions(given, OPEN_OPTIONS);
  return [planOpen(file, mode, options), lineOptions];
}
