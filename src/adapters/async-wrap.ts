import type { AsyncBufferedRandom, AsyncBufferedReader, AsyncBufferedWriter } from "../async/buffered.js";
import { ASYNC_LAYERS } from "../async/layers.js";
import type { AsyncBufferedRWPair } from "../async/pair.js";
import { AsyncRawIOBase } from "../async/raw-io-base.js";
import type { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import { findEncoding } from "../codecs/registry.js";
import type { BinaryMode, BinaryReadMode, BinaryUpdateMode, BinaryWriteMode, TextMode } from "../engine/mode.js";
import {
  type BinaryOnly,
  buildStack,
  cannotBeRaw,
  planStack,
  type StackKit,
  WRAP_OPTIONS,
  type WrapOptions,
} from "../engine/stack.js";
import { asByteStream, hasByteMethods } from "../engine/stream-kind.js";
import { wrongType } from "../support/arguments.js";
import { type Adapter, adaptIterable } from "./adapt.js";
import { declaredEncodingOf } from "./declared-charset.js";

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

/** The asynchronous layers that every runtime has. */
export const PORTABLE_ASYNC_KIT: StackKit = {
  layers: ASYNC_LAYERS,
  plan: (second, third, known, owner) => planStack(second, third, known, owner, findEncoding),
};

/** The work of `wrap`, where `adapt` knows the sources of the runtime. */
export function wrapWith(adapt: Adapter, source: unknown, second: unknown, third: WrapOptions | undefined): unknown {
  const plan = PORTABLE_ASYNC_KIT.plan(second, third, WRAP_OPTIONS, "wrap()");
  if (typeof source === "object" && source !== null) {
    if (!plan.mode.binary && (plan.options.encoding ?? null) === null)
      plan.defaultEncoding = declaredEncodingOf(source);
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
