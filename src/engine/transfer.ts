// Requests to the stream under a layer, with their results checked. `layer` names that stream in errors.
import { BlockingIOError, OSError } from "../errors.js";
import { asBytes, describe, isBytesLike } from "../support/arguments.js";
import { wouldBlock } from "./messages.js";
import type { Task } from "./task.js";

export interface Labelled {
  readonly label: string;
}

/** `count`, if it is a possible result of a call that was offered `limit` bytes. */
export function checkedCount(layer: Labelled, method: string, count: unknown, limit: number): number {
  if (Number.isInteger(count) && (count as number) >= 0 && (count as number) <= limit) return count as number;
  throw new OSError(
    `${method}() of ${layer.label} returned ${describe(count)}: it must return a count from 0 to ${limit}, or null`,
    { syscall: method },
  );
}

/** The count for the `result` of `Port.read`: 0 at the end of the stream. */
export function receive(layer: Labelled, result: unknown, target: Uint8Array): number {
  if (result === null) throw wouldBlock(layer.label, "read");
  if (typeof result === "number" || !isBytesLike(result)) return checkedCount(layer, "readinto", result, target.length);
  const bytes = asBytes(result, "the result of read()");
  checkedCount(layer, "read", bytes.length, target.length);
  target.set(bytes);
  return bytes.length;
}

/** One read into `target`, which is not empty. Gives 0 at the end of the stream. */
export function* readSome(layer: Labelled, target: Uint8Array): Task<number> {
  return receive(layer, yield (port) => port.read(target), target);
}

/** How often in a row a write may take nothing before that counts as a failure. */
const MAX_EMPTY_WRITES = 16;

/** Writes at least one of `bytes`, which are not empty, and gives the count. If it throws, none was taken. */
export function* writeSome(layer: Labelled, bytes: Uint8Array): Task<number> {
  for (let attempt = 0; attempt < MAX_EMPTY_WRITES; attempt++) {
    let result: unknown;
    try {
      result = yield (port) => port.write(bytes);
    } catch (error) {
      if (!(error instanceof BlockingIOError && error.charactersWritten > 0)) throw error;
      result = error.charactersWritten;
    }
    if (result === null) throw wouldBlock(layer.label, "write");
    const count = checkedCount(layer, "write", result, bytes.length);
    if (count > 0) return count;
  }
  throw new OSError(`write() of ${layer.label} keeps taking 0 bytes: it must take some, return null or throw`, {
    syscall: "write",
  });
}

export function checkedOffset(layer: Labelled, method: string, offset: unknown): number {
  if (Number.isSafeInteger(offset) && (offset as number) >= 0) return offset as number;
  throw new OSError(`${method}() of ${layer.label} returned ${describe(offset)}, which is not a position`, {
    syscall: method,
  });
}

export function* seekInner(layer: Labelled, offset: number, whence: number): Task<number> {
  return checkedOffset(layer, "seek", yield (port) => port.seek(offset, whence));
}

export function* tellInner(layer: Labelled): Task<number> {
  return checkedOffset(layer, "tell", yield (port) => port.tell());
}

/** Runs `task`, and then returns the stream to where it was. */
export function* keepingPosition<T>(layer: Labelled, task: Task<T>): Task<T> {
  const home = yield* tellInner(layer);
  try {
    return yield* task;
  } finally {
    yield* seekInner(layer, home, 0);
  }
}

/** Seeks to `offset` and reads `byteCount` bytes, or fewer at the end. */
export function* seekAndRead(layer: Labelled, offset: number, byteCount: number): Task<Uint8Array> {
  yield* seekInner(layer, offset, 0);
  const bytes = new Uint8Array(byteCount);
  let filled = 0;
  for (let count = 1; count > 0 && filled < byteCount; filled += count) {
    count = yield* readSome(layer, bytes.subarray(filled));
  }
  return bytes.subarray(0, filled);
}
