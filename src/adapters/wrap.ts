import { notWritable } from "../engine/messages.js";
import type { BinaryMode, BinaryReadMode, BinaryUpdateMode, BinaryWriteMode, TextMode } from "../engine/mode.js";
import type { ProgressOptions } from "../engine/progress.js";
import {
  type BinaryOnly,
  buildStack,
  cannotBeRaw,
  type StackKit,
  WRAP_OPTIONS,
  type WrapOptions,
} from "../engine/stack.js";
import { asByteStream, assertSynchronous, hasByteMethods } from "../engine/stream-kind.js";
import type { ByteStream } from "../engine/types.js";
import { type BytesLike, isBytesLike, wrongType } from "../support/arguments.js";
import type { BufferedRandom, BufferedReader, BufferedWriter } from "../sync/buffered.js";
import { BytesIO } from "../sync/bytes-io.js";
import type { BufferedRWPair } from "../sync/pair.js";
import { RawIOBase } from "../sync/raw-io-base.js";
import type { TextIOWrapper } from "../sync/text-io-wrapper.js";
import { ChunkReader } from "./chunk-reader.js";
import { declaredSizeOf, nameOf } from "./source-facts.js";

/** What the synchronous `wrap` takes. */
export type Source = ByteStream | BytesLike | Iterable<BytesLike>;

/** `source` as a stream; `null` if it is none of the synchronous kinds. */
function streamOf(source: unknown, writes: boolean): ByteStream | null {
  if (typeof source !== "object" || source === null) return null;
  if (hasByteMethods(source)) return asByteStream(source, "the source");
  if (!isBytesLike(source) && !(Symbol.iterator in source)) return null;
  // Writing to a private copy would lose the output.
  if (writes) throw notWritable("a source of plain bytes", "wrap a BytesIO");
  return isBytesLike(source) ? new BytesIO(source) : new ChunkReader(source as Iterable<unknown>);
}

/** What both forms of `wrap` take, with the further options of a runtime. */
export type Options<More> = WrapOptions & ProgressOptions & More;

/** The signatures of the synchronous `wrap`, for the sources and the further options that a runtime has. */
export interface Wrap<From, More = unknown> {
  (source: From, options?: Options<More>): TextIOWrapper;
  (source: From, mode: TextMode | undefined, options?: Options<More>): TextIOWrapper;
  (source: From, mode: BinaryMode, options: BinaryOnly<Options<More>> & { buffering: 0 }): RawIOBase;
  (source: From, mode: BinaryReadMode, options?: BinaryOnly<Options<More>>): BufferedReader;
  (source: From, mode: BinaryWriteMode, options?: BinaryOnly<Options<More>>): BufferedWriter;
  (source: From, mode: BinaryUpdateMode, options?: BinaryOnly<Options<More>>): BufferedRandom | BufferedRWPair;
}

/** The work of the synchronous `wrap`. */
export function wrapSyncWith(
  kit: StackKit<ByteStream>,
  source: Source,
  second: unknown,
  third: object | undefined,
): unknown {
  const plan = kit.plan(second, third, WRAP_OPTIONS, "wrap()", nameOf(source));
  assertSynchronous(source);
  const raw = streamOf(source, plan.mode.writes);
  if (raw === null) throw wrongType("the source", "a binary stream, bytes or an iterable of bytes", source);
  if (plan.buffering === 0 && !(raw instanceof RawIOBase && plan.closeInner)) throw cannotBeRaw();
  return buildStack(kit.layers, raw, { ...plan, sourceSize: declaredSizeOf(source, plan.options) });
}
