import type { ByteQueue } from "../support/byte-queue.js";
import type { Gate } from "./task.js";
import type { AsyncByteStream, Awaitable, ByteStream } from "./types.js";

/** The key under which one of our streams offers its {@link Internals} to the layer above. */
export const INTERNALS: unique symbol = Symbol("layerio.internals");

/** Lets text be encoded straight into a write buffer. */
export interface WriteBuffer {
  readonly capacity: number;
  /** The queue, if bytes may be appended to it right now, up to `capacity`. */
  openQueue(): ByteQueue | null;
  /** Takes all of `bytes`, or throws and takes none. With `now`, tries to pass them on, and tells if all went. */
  writeWhole(bytes: Uint8Array, now: boolean, signal?: AbortSignal): Awaitable<boolean>;
}

/** Shared by the layers of a stack, and broken when any is closed. While it is intact, none need ask the one below. */
export interface OpenFlag {
  allOpen: boolean;
}

/** Bytes that may be consumed by moving `window.start`, unless the gate is busy or the seal is broken. */
export interface ReadAhead {
  readonly window: ByteQueue;
  readonly gate: Gate;
  readonly openFlag: OpenFlag;
}

/** Shortcuts between our own layers. Each layer also works without them. */
export interface Internals {
  /** The prototype whose reads and writes the shortcuts stand for. */
  readonly stock: object;
  /** Names a stream that has no file in messages. */
  readonly label?: string | undefined;
  readonly openFlag?: OpenFlag;
  /** Saves `readMethodOf` its search. */
  readonly readMethod?: "readinto" | "readinto1";
  readonly sink?: WriteBuffer | undefined;
  /** For the lines of a stream that has no buffer. */
  readonly maxLineLength?: number | undefined;
  /** Whether `tell` works although the stream cannot seek. */
  readonly countsOutput?: boolean;
  /** Whether every write goes to the end. */
  appends?(): boolean;
  /** Whether something at the bottom stays open after `close`, and so wants read-ahead back. */
  sharesSource?(): boolean;
  /** A guess at how much of a regular file is left, made without I/O; 0 if unknown. */
  bytesLeft?(): number;
  /** Whether the read just made stopped at the end of a file, so that another now would give nothing. */
  hasMetEnd?(): boolean;
  /** Up to `byteCount` bytes, read without moving, even from a stream opened for writing; `null` if impossible. */
  readAt?(offset: number, byteCount: number): Awaitable<Uint8Array | null>;
  /** The text that has arrived, and a function that puts it back. */
  readSomeText?(signal?: AbortSignal): Awaitable<[text: string, putBack: () => void]>;
  readonly readAhead?: ReadAhead | undefined;
  /** Whether somebody has been told why the output cannot get out. */
  isFailureKnown?(): boolean;
  /** The asynchronous driver of the writing side, so that the layer above can keep the calls to both in order. */
  readonly writeDriver?: object | undefined;
  /** A synchronous way to write to an asynchronous stream while the process exits; `null` if that is not safe. */
  blockingWriter?(): ByteStream | null;
}

type Members = Record<string, unknown>;

const NONE: Internals = { stock: {} };

/** The shortcuts of `stream`, unless it is a subclass that changes what is read or written. */
export function internalsOf(stream: object): Internals {
  const internals = (stream as { [INTERNALS]?: Internals })[INTERNALS];
  if (internals === undefined) return NONE;
  const own = stream as Members;
  const stock = internals.stock as Members;
  const isStock =
    own.read === stock.read &&
    own.read1 === stock.read1 &&
    own.readinto === stock.readinto &&
    own.readinto1 === stock.readinto1 &&
    own.write === stock.write;
  return isStock ? internals : NONE;
}

/** Whether `internals` came from one of our streams, which keep no reference to the bytes they are given. */
export function isOurs(internals: Internals): boolean {
  return internals !== NONE;
}

export function hasMethod(stream: object, name: string): boolean {
  return typeof (stream as Members)[name] === "function";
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

/** Whether the class of `stream` replaces the method that `base` has. */
export function overrides(stream: object, method: string, base: { prototype: object }): boolean {
  return (stream as Members)[method] !== (base.prototype as Members)[method];
}

/** Best first: the ones that end in 1 return what has arrived rather than wait for more. */
const READ_METHODS = ["readinto1", "read1", "readinto", "read"] as const;

/** How to read from `stream`: the best method of its most derived class that has any, so no override is bypassed. */
export function readMethodOf(stream: object): (typeof READ_METHODS)[number] {
  const known = (stream as { [INTERNALS]?: Internals })[INTERNALS];
  if (known?.readMethod && known === internalsOf(stream)) return known.readMethod;
  for (let level: object | null = stream; level !== null; level = Object.getPrototypeOf(level)) {
    for (const method of READ_METHODS) if (Object.hasOwn(level, method)) return method;
  }
  return "read";
}
