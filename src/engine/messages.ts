import {
  BlockingIOError,
  BrokenPipeError,
  IncompleteReadError,
  LimitError,
  OSError,
  RuntimeError,
  UnsupportedOperation,
  ValueError,
} from "../errors.js";
import { asInteger } from "../support/arguments.js";
import { capabilitiesOf } from "./capabilities.js";

/** Names a stream in messages: by its file if it has one, and otherwise by its class. */
export function labelOf(stream: object): string {
  let name: unknown;
  try {
    name = (stream as { name?: unknown }).name;
  } catch {
    // A detached layer has no name any more.
  }
  return (
    labelOfName(name) ??
    capabilitiesOf(stream).stack?.label ??
    (stream.constructor === Object ? "the stream" : `the ${stream.constructor?.name}`)
  );
}

export function labelOfName(name: unknown): string | null {
  if (typeof name === "number") return `descriptor ${name}`;
  if (name instanceof Uint8Array) return `"${new TextDecoder().decode(name)}"`;
  return typeof name === "string" ? `"${name}"` : null;
}

export function closedError(label: string): ValueError {
  return new ValueError(`cannot use ${label}: it is closed`, "ERR_STREAM_CLOSED");
}

export function reentrantCall(label: string): RuntimeError {
  return new RuntimeError(`reentrant call: a layer over ${label} was used from inside one of its own calls`);
}

export function notReadable(label: string, remedy = 'open it with "r" or "+" in the mode'): UnsupportedOperation {
  return new UnsupportedOperation(`${label} is not readable: ${remedy}`);
}

export function notWritable(
  label: string,
  remedy = 'open it with "w", "a", "x" or "+" in the mode',
): UnsupportedOperation {
  return new UnsupportedOperation(`${label} is not writable: ${remedy}`);
}

export function writeClosed(label: string): BrokenPipeError {
  return new BrokenPipeError(`cannot write to ${label} after closeWrite()`);
}

export function notSeekable(label: string): UnsupportedOperation {
  return new UnsupportedOperation(`${label} is not seekable: like a pipe or a socket, it only goes forwards`);
}

export function unsupported(label: string, method: string): UnsupportedOperation {
  return new UnsupportedOperation(`${label} does not support ${method}()`);
}

export function wouldBlock(label: string, syscall: "read" | "write", charactersWritten = 0): BlockingIOError {
  const cause = syscall === "read" ? "has no more data yet" : "takes no more data yet";
  return new BlockingIOError(`${label} ${cause}: nothing is lost, so try again later`, {
    errno: -11,
    syscall,
    charactersWritten,
  });
}

export function lineTooLong(label: string, maxLineLength: number): LimitError {
  return new LimitError(
    `a line of ${label} is longer than maxLineLength (${maxLineLength}): raise it, or go on in smaller pieces with read(size)`,
  );
}

export function endedEarly(label: string, partial: Uint8Array, wanted: string): IncompleteReadError {
  return new IncompleteReadError(`${label} ended after ${partial.length} bytes, before ${wanted}`, partial);
}

/** Marks an error about what follows data that is whole, so that a last line without an end is given before it. */
export const FOLLOWS_END: unique symbol = Symbol("layerio.followsEnd");

export function followsEnd(error: unknown): boolean {
  return FOLLOWS_END in Object(error);
}

export function asWhence(whence: unknown): number {
  const value = whence === undefined ? 0 : asInteger(whence, "whence");
  if (value < 0 || value > 2) throw new ValueError(`whence must be SEEK_SET, SEEK_CUR or SEEK_END, not ${value}`);
  return value;
}

function negativeSeek(label: string, position: number): OSError {
  return new OSError(`cannot seek to ${position} in ${label}: that is before the start`, {
    code: "EINVAL",
    errno: -22,
    syscall: "lseek",
  });
}

/** Where the arguments of `seek` lead in a raw `stream` of `size` bytes that stands at `position`. */
export function seekTarget(stream: object, offset: unknown, whence: unknown, position: number, size: number): number {
  const target = asInteger(asInteger(offset, "offset") + [0, position, size][asWhence(whence)], "the position");
  if (target < 0) throw negativeSeek(labelOf(stream), target);
  return target;
}
