// What `open` and `lines` do alike on both stacks.
import { findEncoding } from "../codecs/registry.js";
import { LINE_OPTIONS, planBinaryLines, planTextLines } from "../engine/line-source.js";
import { notSeekable } from "../engine/messages.js";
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
import { FILE_OPTIONS, type FileOptions, FileRequest } from "./descriptor/request.js";

/** The options of `open`. `Descriptor` is what an `opener` returns. */
export interface OpenOptions<Descriptor = number> extends StackOptions, FileOptions<Descriptor> {}

export const OPEN_OPTIONS: readonly string[] = [...STACK_OPTIONS, ...FILE_OPTIONS];

/** The arguments of `open`, all checked before the file is touched. */
export interface OpenPlan {
  request: FileRequest;
  stack: StackPlan;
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
  return {
    request: new FileRequest(file, modeText, options, { readsAhead, maxLineLength: options.maxLineLength }),
    stack,
  };
}

/**
 * Puts the layers on a file that has just been opened. If that fails, the file is given up.
 * @internal
 */
export function stackOn<Stream extends AsyncByteStream, Text>(
  layers: Layers<Stream, Text>,
  raw: Stream & { [FILE]: FileEngine },
  stack: StackPlan,
): Stream | Text {
  const file = raw[FILE];
  try {
    if (stack.mode.reads && stack.mode.writes && stack.buffering !== 0 && !file.canSeek) throw notSeekable(file.label);
    return buildStack(layers, raw, stack);
  } catch (error) {
    file.abandon();
    throw error;
  }
}

/** Splits the options of `lines` into the plan for `open` and the options of `.lines()`. */
export function planLines(file: unknown, given: object | undefined): [OpenPlan, LineOptions<string>] {
  const options = asOptions(given, ["mode", ...OPEN_OPTIONS, ...LINE_OPTIONS], "lines()") as LineOptions<string> & {
    mode?: string;
  };
  const { mode = "r", keepEnds, delimiter, reverse, start, end, ...openOptions } = options;
  const plan = planOpen(file, mode, openOptions);
  if (plan.stack.mode.access !== "r")
    throw new ValueError(`lines() only reads: its mode is "r" or "rb", not "${mode}"`);
  const lineOptions = { keepEnds, delimiter, reverse, start, end };
  (plan.stack.mode.binary ? planBinaryLines : planTextLines)(lineOptions);
  return [plan, lineOptions];
}
