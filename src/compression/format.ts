// What the layer needs to know of a format. A file is a row of frames, which gzip calls members and brotli streams.
import type { Awaitable } from "../engine/types.js";
import type { OSError } from "../errors.js";
import type { HandleKind, Step } from "./zlib-handle.js";

/** The answer of a parser: its result; `null` if only more bytes can tell; or else what is wrong. */
export type Parsed<T> = T | null | string;

/** Follows one frame as it is read. The library gets what lies between its header and its trailer. */
export interface Frame {
  readonly headerBytes: number;
  /** The time that a gzip header gives. */
  readonly mtime?: number;
  /** Whether the library has had all that is meant for it. */
  readonly hasEnded: boolean;
  /** How much of `input` the next step may have. */
  measureStep(input: Uint8Array): number;
  /** `data` is the part of the step's output that has not been seen before. */
  noteStep(step: Step, data: Uint8Array): void;
  measureTrailer(input: Uint8Array): Parsed<number>;
}

/** What comes after a block of data: more of it, a point up to which all can be decompressed, or the frame's end. */
export type Ending = "more" | "flush" | "end";

/** Makes one frame. */
export interface Encoder {
  /** Takes the next block, which must not change any more, and gives the work of compressing it. */
  take(block: Uint8Array, ending: Ending): (inPool: boolean) => Awaitable<Uint8Array>;
  release(): void;
}

export interface Format {
  readonly name: "gzip" | "zstd" | "brotli";
  readonly levels: { readonly lowest: number; readonly usual: number; readonly highest: number };
  readonly decompressor: HandleKind;
  /** Whether the work on each block needs nothing of the work on the others, so that it can overlap or be repeated. */
  readonly hasIndependentBlocks: boolean;
  /** Whether steps end where data can be lost, so that a step that fails held no good data. */
  readonly hasExactSteps: boolean;
  /** Whether zeros may follow a frame. */
  readonly allowsPadding: boolean;
  /** Whether the end of a frame shows only in that the library takes no more input. */
  readonly endsUnseen: boolean;
  /** Whether `bytes`, which may be few, can be the start of a frame. */
  mayBegin(bytes: Uint8Array): boolean;
  readHeader(bytes: Uint8Array): Parsed<Frame>;
  newEncoder(level: number, mtime: number): Encoder;
  newError(message: string, isCut: boolean): OSError;
}

/** Whether `bytes` and `signature` agree as far as both go. */
export function agreesWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, index) => index >= bytes.length || bytes[index] === byte);
}

/** The little-endian number of `size` bytes at `index`. */
export function numberAt(bytes: Uint8Array, index: number, size: number): number {
  let value = 0;
  for (let at = index + size - 1; at >= index; at--) value = value * 256 + bytes[at];
  return value;
}
