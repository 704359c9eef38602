// What the whole-file functions do alike on both stacks.
import type { CompressionOptions } from "../compression/options.js";
import { addText, type BinaryOnly, type StackOptions } from "../engine/stack.js";
import { ValueError } from "../errors.js";
import { asBoolean, asBytes, asOptions, asText } from "../support/arguments.js";
import { BytesIO } from "../sync/bytes-io.js";
import { LAYERS } from "../sync/layers.js";
import type { TextIOWrapper } from "../sync/text-io-wrapper.js";
import { OPEN_OPTIONS, type OpenPlan, planOpen } from "./open-arguments.js";

/** What `writeText` and `writeBytes` take besides the options of `open`. */
export interface WriteOptions {
  /** Adds to the end of the file, in place of emptying it first. */
  append?: boolean | undefined;
  /** Replaces the file whole or not at all, as `atomicWrite` does. */
  atomic?: boolean | undefined;
}

const WRITE_OPTIONS = [...OPEN_OPTIONS.filter((name) => name !== "onProgress"), "append", "atomic"];

/** A write whose arguments have all been checked, and whose text is known to be fit for its encoding. */
export interface WritePlan {
  plan: OpenPlan;
  /** The options for `atomicWrite`, if that is to do the work. */
  atomic: (BinaryOnly<StackOptions> & CompressionOptions & { mode: "wb" }) | null;
  data: string | Uint8Array;
  /** What `write` gives for the caller's data. */
  count: number;
}

export function planRead(file: unknown, mode: "r" | "rb", options: object | undefined, owner: string): OpenPlan {
  return planOpen(file, mode, options, OPEN_OPTIONS, owner);
}

export function planWriteBytes(
  file: unknown,
  data: unknown,
  given: object | undefined,
  owner = "writeBytes()",
): WritePlan {
  const bytes = asBytes(data, "the data");
  const [access, isAtomic, rest] = splitOptions(given, owner);
  // A raw write may come short.
  const options = rest.buffering === 0 ? { ...rest, buffering: undefined } : rest;
  const plan = planWrite(file, `${access}b`, options, owner);
  return { plan, atomic: isAtomic ? { ...options, mode: "wb" } : null, data: bytes, count: bytes.length };
}

export function planWriteText(file: unknown, data: unknown, given: object | undefined): WritePlan {
  const owner = "writeText()";
  const text = asText(data, "the text");
  const [access, isAtomic, options] = splitOptions(given, owner);
  const plan = planWrite(file, access, options, owner);
  const memory = new BytesIO();
  // Gives the memory the file's name, for the message of a failure.
  Object.defineProperty(memory, "name", { value: plan.request.name });
  const layer = addText(LAYERS, memory, plan.stack) as TextIOWrapper;
  let count: number;
  try {
    count = layer.write(text);
  } finally {
    layer.detach();
  }
  // In a file that is not emptied, what is there already decides the byte-order mark.
  if (!isAtomic && (access === "a" || typeof file === "number")) return { plan, atomic: null, data: text, count };
  const {
    encoding: _encoding,
    errors: _errors,
    newline: _newline,
    ...forBytes
  } = (given as StackOptions | undefined) ?? {};
  return { ...planWriteBytes(file, memory.getvalue(), forBytes, owner), count };
}

/** Appenders may overlap, and a frame with another's bytes in it would ruin the rest of the file. */
function planWrite(file: unknown, mode: string, options: object, owner: string): OpenPlan {
  const plan = planOpen(file, mode, options, OPEN_OPTIONS, owner);
  const { stack } = plan;
  if (stack.compression && stack.mode.access === "a") stack.compression = { ...stack.compression, holdsFrame: true };
  return plan;
}

function splitOptions(
  given: object | undefined,
  owner: string,
): [access: "w" | "a", isAtomic: boolean, BinaryOnly<StackOptions>] {
  const { append, atomic, ...options } = asOptions(given, WRITE_OPTIONS, owner) as WriteOptions &
    BinaryOnly<StackOptions>;
  const [appends, isAtomic] = [asBoolean(append, "append", false), asBoolean(atomic, "atomic", false)];
  if (appends && isAtomic) throw new ValueError(`${owner} cannot append atomically: drop "append" or "atomic"`);
  return [appends ? "a" : "w", isAtomic, options];
}
