// Tells what a user has handed in. It goes by shape, so that plain objects and other copies of this package fit.
import { hasMethod, typeError, wrongType } from "../support/arguments.js";
import { capabilitiesOf, isOurs } from "./capabilities.js";
import { closedError, labelOf } from "./messages.js";
import type { AsyncByteStream } from "./types.js";

export interface StreamKind {
  /** Whether it descends from one of our base classes. */
  readonly isLayerio: boolean;
  readonly isText: boolean;
  /** Only our asynchronous classes and their subclasses are known to take `{ signal }` last. */
  readonly takesSignal: boolean;
}

export function kindOf(stream: unknown): StreamKind {
  return {
    isLayerio: hasMethod(stream, "readlines"),
    isText: hasMethod(stream, "writeline"),
    takesSignal: hasMethod(stream, "batches"),
  };
}

/** Whether `stream` looks like a binary stream. Node's `Buffer` has a `write` too, and is not one. */
export function hasByteMethods(stream: object): boolean {
  if (ArrayBuffer.isView(stream)) return false;
  return hasMethod(stream, "readinto") || hasMethod(stream, "read") || hasMethod(stream, "write");
}

export function canRead(stream: AsyncByteStream): boolean {
  return stream.readable?.() ?? (hasMethod(stream, "readinto") || hasMethod(stream, "read"));
}

export function canWrite(stream: AsyncByteStream): boolean {
  return stream.writable?.() ?? hasMethod(stream, "write");
}

export function canSeek(stream: AsyncByteStream): boolean {
  return stream.seekable?.() ?? hasMethod(stream, "seek");
}

/** Checks that a layer can stand on `stream`. */
export function asByteStream<S extends AsyncByteStream>(stream: S, name: string): S {
  if (typeof stream !== "object" || stream === null || !hasByteMethods(stream) || hasMethod(stream, "pipe")) {
    throw wrongType(name, "a binary stream (wrap() makes one of other sources)", stream);
  }
  if (kindOf(stream).isText) throw typeError(`${name} must be a binary stream, but ${labelOf(stream)} is text`);
  if (stream.closed) throw closedError(labelOf(stream));
  return stream;
}

export function assertSynchronous(stream: unknown): void {
  if (typeof stream === "object" && stream !== null && Symbol.asyncIterator in stream && !(Symbol.iterator in stream)) {
    throw typeError(`${labelOf(stream)} is asynchronous: use layerio/async for it`);
  }
}

/** Best first: the ones that end in 1 return what has arrived rather than wait for more. */
const READ_METHODS = ["readinto1", "read1", "readinto", "read"] as const;

/** How to read from `stream`: the best method of its most derived class that has any, so no override is bypassed. */
export function readMethodOf(stream: object): (typeof READ_METHODS)[number] {
  if (isOurs(capabilitiesOf(stream))) return "readinto1" in stream ? "readinto1" : "readinto";
  for (let level: object | null = stream; level !== null; level = Object.getPrototypeOf(level)) {
    for (const method of READ_METHODS) if (Object.hasOwn(level, method)) return method;
  }
  return "read";
}
