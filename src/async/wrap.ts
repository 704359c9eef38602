import { findEncoding } from "../codecs/registry.js";
import { hasByteMethods } from "../engine/internals.js";
import { notReadable, notWritable } from "../engine/messages.js";
import type { BinaryMode, BinaryReadMode, BinaryUpdateMode, BinaryWriteMode, TextMode } from "../engine/mode.js";
import {
  type BinaryOnly,
  buildStack,
  cannotBeRaw,
  type Layers,
  planStack,
  type StackPlan,
  WRAP_OPTIONS,
  type WrapOptions,
} from "../engine/stack.js";
import { asByteStream } from "../engine/stream-engine.js";
import type { AsyncByteStream } from "../engine/types.js";
import { wrongType } from "../support/arguments.js";
import { AsyncBufferedRandom, AsyncBufferedReader, AsyncBufferedWriter } from "./buffered.js";
import { type ChunkSource, ChunkStream, type Ends } from "./chunk-stream.js";
import { AsyncBufferedRWPair } from "./pair.js";
import { AsyncRawIOBase } from "./raw-io-base.js";
import { AsyncTextIOWrapper } from "./text-io-wrapper.js";

export const ASYNC_LAYERS: Layers<AsyncByteStream, AsyncTextIOWrapper<AsyncByteStream>> = {
  Reader: AsyncBufferedReader,
  Writer: AsyncBufferedWriter,
  Random: AsyncBufferedRandom,
  Pair: AsyncBufferedRWPair,
  Text: AsyncTextIOWrapper,
};

/** A Node socket or duplex stream, or a pair of web streams. */
type Duplex = { allowHalfOpen: boolean } | { readonly readable: object; readonly writable: object };

/** The signatures of the asynchronous `wrap`, for the sources that a runtime has. */
export interface AsyncWrap<Source> {
  (source: Source, options?: WrapOptions): AsyncTextIOWrapper;
  (source: Source, mode: TextMode | undefined, options?: WrapOptions): AsyncTextIOWrapper;
  (source: Source, mode: BinaryMode, options: BinaryOnly<WrapOptions> & { buffering: 0 }): AsyncRawIOBase;
  (source: Source, mode: BinaryReadMode, options?: BinaryOnly<WrapOptions>): AsyncBufferedReader;
  (source: Source, mode: BinaryWriteMode, options?: BinaryOnly<WrapOptions>): AsyncBufferedWriter;
  (source: Source & Duplex, mode: BinaryUpdateMode, options?: BinaryOnly<WrapOptions>): AsyncBufferedRWPair;
  (
    source: Source,
    mode: BinaryUpdateMode,
    options?: BinaryOnly<WrapOptions>,
  ): AsyncBufferedRandom | AsyncBufferedRWPair;
}

/** Makes a raw stream of the sources that it knows, and gives `null` for others. The stream obeys `closeInner`. */
export type Adapter = (source: object, plan: StackPlan) => AsyncByteStream | null;

/** A raw stream over the ends that the mode needs. They are made only once the mode is known to fit. */
export function adaptEnds(
  label: string,
  { mode, closeInner }: StackPlan,
  makeSource: (() => Ends["source"]) | null,
  makeSink: (() => Ends["sink"]) | null,
): ChunkStream {
  if (mode.reads && !makeSource) throw notReadable(label, 'pass the mode "w" or "wb"');
  if (mode.writes && !makeSink) throw notWritable(label, 'pass the mode "r" or "rb"');
  const source = mode.reads ? (makeSource?.() ?? null) : null;
  return new ChunkStream({ label, source, sink: mode.writes ? (makeSink?.() ?? null) : null }, closeInner);
}

function iteratorSource(iterator: AsyncIterator<unknown> | Iterator<unknown>): ChunkSource {
  return {
    next: async () => iterator.next(),
    cancel(isWaiting) {
      const ending = iterator.return?.();
      // A generator runs `return` only after its pending `next`, which may be never.
      return isWaiting ? void Promise.resolve(ending).catch(() => {}) : ending;
    },
    release() {},
  };
}

function adaptIterable(source: object, plan: StackPlan): AsyncByteStream | null {
  const iterable = source as Partial<AsyncIterable<unknown> & Iterable<unknown>>;
  const iterate: (() => AsyncIterator<unknown> | Iterator<unknown>) | undefined =
    iterable[Symbol.asyncIterator] ?? iterable[Symbol.iterator];
  return iterate ? adaptEnds("the iterable", plan, () => iteratorSource(iterate.call(source)), null) : null;
}

/** The work of `wrap`, where `adapt` knows the sources of the runtime. */
export function wrapWith(adapt: Adapter, source: unknown, second: unknown, third: WrapOptions | undefined): unknown {
  const plan = planStack(second, third, WRAP_OPTIONS, "wrap()", findEncoding);
  if (typeof source === "object" && source !== null) {
    const isStream = hasByteMethods(source);
    const adapted = adapt(source, plan) ?? (isStream ? null : adaptIterable(source, plan));
    if (adapted) return buildStack(ASYNC_LAYERS, adapted, { ...plan, closeInner: true });
    if (isStream) {
      if (plan.buffering === 0 && !(source instanceof AsyncRawIOBase && plan.closeInner)) throw cannotBeRaw();
      return buildStack(ASYNC_LAYERS, asByteStream(source, "the source"), plan);
    }
  }
  throw wrongType("the source", "a stream, a Response, a Blob, bytes or an iterable of bytes", source);
}
