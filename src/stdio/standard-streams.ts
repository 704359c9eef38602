import { FileIO } from "../files/file-io.js";
import type { BufferedReader, BufferedWriter } from "../sync/buffered.js";
import { LAYERS } from "../sync/layers.js";
import type { TextIOWrapper } from "../sync/text-io-wrapper.js";
import { standardStack } from "./standard-stack.js";

/** Standard input as text, with the bytes in `.buffer`. */
export const stdin = standardStack(LAYERS, FileIO, 0) as TextIOWrapper<BufferedReader<FileIO>>;

/** Standard output as text: flushed at each line end on a terminal, and otherwise when its buffer is full. */
export const stdout = standardStack(LAYERS, FileIO, 1) as TextIOWrapper<BufferedWriter<FileIO>>;

/** Standard error as text: flushed at each line end, and with escapes for what cannot be encoded. */
export const stderr = standardStack(LAYERS, FileIO, 2) as TextIOWrapper<BufferedWriter<FileIO>>;

function show(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  const hasOwnText = typeof value.toString === "function" && value.toString !== Object.prototype.toString;
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  return hasOwnText && !isList ? String(value) : process.getBuiltinModule("node:util").inspect(value);
}

/** Writes the values to `stdout` as one line, with spaces between. Plain objects and arrays look as in `console.log`. */
export function print(...values: unknown[]): void {
  stdout.write(`${values.length === 1 ? show(values[0]) : values.map(show).join(" ")}\n`);
}

/** Shows `prompt` and all earlier output, and reads a line from `stdin`. Gives it without its end; `null` at the end. */
export function input(prompt?: string): string | null {
  if (prompt !== undefined) stdout.write(show(prompt));
  for (const output of [stderr, stdout]) if (!output.closed) output.flush();
  return stdin.lines().next().value ?? null;
}
