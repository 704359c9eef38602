// What one of our streams offers to the layer above it. Each layer also works on a stream that offers nothing.

import type { ByteQueue } from "../support/byte-queue.js";
import type { Awaitable, ByteStream, LineOptions } from "./types.js";

/** The key under which one of our streams keeps its {@link Capabilities}. */
export const CAPABILITIES: unique symbol = Symbol("layerio.capabilities");

/** Set by a driver while a task runs or waits for its turn. Fast paths stand back meanwhile. */
export interface Gate {
  busy: boolean;
  /** What the last call threw, as `nameOfFailure` gives it; `null` if it succeeded. */
  failure: string | null;
}

export function newGate(): Gate {
  return { busy: false, failure: null };
}

/** Shared by the layers of a stack. While `allOpen` holds, none of them need ask the one below whether it is closed. */
export interface OpenFlag {
  allOpen: boolean;
}

/** What the layers of one stack have in common. */
export interface StackLink {
  /** Names a stream that has no file in messages. */
  readonly label?: string | undefined;
  readonly openFlag?: OpenFlag;
  /** For the lines of a stream that has no buffer. */
  readonly maxLineLength?: number | undefined;
  /** Whether something at the bottom stays open after `close`, and so wants read-ahead back. */
  readonly sharesSource?: boolean;
  /** Whether positions count decompressed bytes, so that seeking is slow. */
  readonly isCompressed?: boolean;
  /** Is there if the bytes come over a network, where even a seekable stream can stall. `RangeLines` says what it will read. */
  readonly remote?: { expect(start: number, end: number): void } | undefined;
}

/** Lets `ReadSizer` fit the reads to a regular file. */
export interface SizeHints {
  /** A guess at how much is left, made without I/O; 0 if unknown. */
  bytesLeft(): number;
  /** Whether the read just made stopped at the end of the file, so that another now would give nothing. */
  hasMetEnd(): boolean;
}

/** Lets `ReadSizer` wait for a chunk before it makes room for it, so that an idle connection holds no buffer. */
export interface Arrivals {
  /** How much a read would give now: 0 at the end or at a failure, `null` if it would wait. */
  readyBytes(): number | null;
  /** Waits until a read would not. */
  wait(signal?: AbortSignal): Promise<void>;
}

/** Lets `StreamEngine` find a byte-order mark, and the place of the next write. */
export interface RandomAccess {
  /** Whether every write goes to the end. */
  appends(): boolean;
  /** Up to `byteCount` bytes, read without moving, even from a stream opened for writing; `null` if impossible. */
  readAt(offset: number, byteCount: number): Awaitable<Uint8Array | null>;
}

/** Lets `TextOutput` encode straight into the buffer below. */
export interface WriteBuffer {
  readonly capacity: number;
  /** Whether `tell` works although the stream cannot seek. */
  readonly countsOutput?: boolean;
  /** The queue, if bytes may be appended to it right now, up to `capacity`. */
  openQueue(): ByteQueue | null;
  /** Takes all of `bytes`, or throws and takes none. With `now`, tries to pass them on, and tells if all went. */
  writeWhole(bytes: Uint8Array, now: boolean, signal?: AbortSignal): Awaitable<boolean>;
}

/** Lets `RecordStream` consume bytes by moving `window.start`, while the gate is free and all layers are open. */
export interface ReadWindow {
  readonly window: ByteQueue;
  readonly gate: Gate;
  readonly openFlag: OpenFlag;
}

/** Lets `readArrivedText` take up to `limit` characters of the text that has arrived. Gives it with a function that puts it back. */
export type ArrivedText = (limit: number, signal?: AbortSignal) => Awaitable<[text: string, putBack: () => void]>;

/** Lets a driver get its output past the driver below, in order and at exit. */
export interface OutputControl {
  /** Whether somebody has been told why the output cannot get out. */
  readonly isFailureKnown?: boolean;
  /** From now on, direct calls wait for those that are in the `queue` of the layer above. */
  queueBehind?(queue: object): void;
  /** A synchronous way to write to an asynchronous stream while the process exits; `null` if that is not safe. */
  blockingWriter?(): ByteStream | null;
}

/** Lets disposal see how the last calls went. */
export interface CallState {
  readonly gate: Gate;
  readonly writeGate: Gate;
  readonly status?: "open" | "closed" | "detached";
}

export interface Capabilities {
  /** The prototype whose reads and writes the capabilities stand for. */
  readonly prototype: object;
  readonly stack?: StackLink | undefined;
  readonly sizeHints?: SizeHints | undefined;
  readonly arrivals?: Arrivals | undefined;
  readonly randomAccess?: RandomAccess;
  readonly writeBuffer?: WriteBuffer | undefined;
  readonly readWindow?: ReadWindow | undefined;
  readonly arrivedText?: ArrivedText;
  /** Lets `BufferedEngine` pass a write on at once if it moves a temporary file to disk: how much fits before that. */
  readonly memoryLeft?: () => number;
  readonly calls?: CallState | undefined;
  readonly output?: OutputControl | undefined;
}

type Members = Record<string, unknown>;
export type Capable = { readonly [CAPABILITIES]: Capabilities };

const NONE: Capabilities = { prototype: {} };

/** The capabilities of `stream`, unless it is a subclass that changes what is read or written. */
export function capabilitiesOf(stream: object): Capabilities {
  const capabilities = (stream as Partial<Capable>)[CAPABILITIES];
  if (capabilities === undefined) return NONE;
  const own = stream as Members;
  const prototype = capabilities.prototype as Members;
  const isUnchanged =
    own.read === prototype.read &&
    own.read1 === prototype.read1 &&
    own.readinto === prototype.readinto &&
    own.readinto1 === prototype.readinto1 &&
    own.write === prototype.write;
  return isUnchanged ? capabilities : NONE;
}

/** Whether `capabilities` came from one of our streams, which keep no reference to the bytes they are given. */
export function isOurs(capabilities: Capabilities): boolean {
  return capabilities !== NONE;
}

/** The capabilities of a pair: those of each side for its direction. */
export function pairCapabilities(prototype: object, reader: Capable, writer: Capable): Capabilities {
  const { stack, readWindow, arrivals, calls: reads } = reader[CAPABILITIES];
  const { writeBuffer, output, calls: writes } = writer[CAPABILITIES];
  return {
    prototype,
    stack: { label: stack?.label, sharesSource: stack?.sharesSource },
    calls: reads && writes && { gate: reads.gate, writeGate: writes.gate },
    arrivals,
    readWindow,
    writeBuffer,
    output,
  };
}

/** Whether the class of `stream` replaces the method that `base` has. */
export function overrides(stream: object, method: string, base: { prototype: object }): boolean {
  return (stream as Members)[method] !== (base.prototype as Members)[method];
}

/** Whether a subclass has replaced `readline`, which plain iteration must then go through. */
export function hasOwnLines(stream: Capable, options?: LineOptions): boolean {
  const isPlain = !options?.reverse && (options?.delimiter ?? options?.start ?? options?.end) === undefined;
  return isPlain && overrides(stream, "readline", stream[CAPABILITIES]);
}
