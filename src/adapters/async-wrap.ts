import type { AsyncBufferedRandom, AsyncBufferedReader, AsyncBufferedWriter } from "../async/buffered.js";
import { ASYNC_LAYERS } from "../async/layers.js";
import type { AsyncBufferedRWPair } from "../async/pair.js";
import { AsyncRawIOBase } from "../async/raw-io-base.js";
import type { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import type { BinaryMode, BinaryReadMode, BinaryUpdateMode, BinaryWriteMode, TextMode } from "../engine/mode.js";
import {
  type BinaryOnly,
  buildStack,
  cannotBeRaw,
  type StackKit,
  WRAP_OPTIONS,
  type WrapOptions,
} from "../engine/stack.js";
import { asByteStream, hasByteMethods } from "../engine/stream-kind.js";
import { wrongType } from "../support/arguments.js";
import { type Adapter, adaptIterable } from "./adapt.js";
import { declaredEncodingOf } from "./declared-charset.js";
import { planPortable } from "./portable-plan.js";
import { declaredSizeOf, nameOf } from "./source-facts.js";
import type { Options } from "./wrap.js";

/** A Node socket or duplex stream, or a pair of web streams. */
type Duplex = { allowHalfOpen: boolean } | { readonly readable: object; readonly writable: object };

/** The signatures of the asynchronous `wrap`, for the sources and the further options that a runtime has. */
export interface AsyncWrap<Source, More = unknown> {
  (source: Source, options?: Options<More>): AsyncTextIOWrapper;
  (source: Source, mode: TextMode | undefined, options?: Options<More>): AsyncTextIOWrapper;
  (source: Source, mode: BinaryMode, options: BinaryOnly<Options<More>> & { buffering: 0 }): AsyncRawIOBase;
  (source: Source, mode: BinaryReadMode, options?: BinaryOnly<Options<More>>): AsyncBufferedReader;
  (source: Source, mode: BinaryWriteMode, options?: BinaryOnly<Options<More>>): AsyncBufferedWriter;
  (source: Source & Duplex, mode: BinaryUpdateMode, options?: BinaryOnly<Options<More>>): AsyncBufferedRWPair;
  (
    source: Source,
    mode: BinaryUpdateMode,
    options?: BinaryOnly<Options<More>>,
  ): AsyncBufferedRandom | AsyncBufferedRWPair;
}

/** The asynchronous layers that every runtime has. */
export const PORTABLE_ASYNC_KIT: StackKit = { layers: ASYNC_LAYERS, plan: planPortable };

/** The work of `wrap`, where `adapt` knows the sources of the runtime. */
export function wrapWith(
  kit: StackKit,
  adapt: Adapter,
  source: unknown,
  second: unknown,
  third: object | undefined,
): unknown {
  const plan = kit.plan<WrapOptions>(second, third, WRAP_OPTIONS, "wrap()", nameOf(source));
  if (typeof source === "object" && source !== null) {
    if (!plan.mode.binary && (plan.options.encoding ?? null) === null)
      plan.defaultEncoding = declaredEncodingOf(source);
    plan.sourceSize = declaredSizeOf(source, plan.options);
    const isStream = hasByteMethods(source);
    const adapted = adapt(source, plan) ?? (isStream ? null : adaptIterable(source, plan));
    if (adapted) return buildStack(kit.layers, adapted, { ...plan, closeInner: true });
    if (isStream) {
      if (plan.buffering === 0 && !(source instanceof AsyncRawIOBase && plan.closeInner)) throw cannotBeRaw();
      return buildStack(kit.layers, asByteStream(source, "the source"), plan);
    }
  }
  throw wrongType("the source", "a stream, a Response, a Blob, bytes or an iterable of bytes", source);
}
