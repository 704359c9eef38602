// Turns what `wrap` is given into a binary stream to build on.
import { raceAbort } from "../async/abort.js";
import { notReadable, notWritable } from "../engine/messages.js";
import type { StackPlan } from "../engine/stack.js";
import type { AsyncByteStream } from "../engine/types.js";
import { type ChunkSource, ChunkStream, type Ends } from "./chunk-stream.js";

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
  const source = mode.reads && makeSource ? makeSource() : null;
  return new ChunkStream({ label, source, sink: mode.writes && makeSink ? makeSink() : null }, closeInner);
}

function iteratorSource(iterator: AsyncIterator<unknown> | Iterator<unknown>): ChunkSource {
  return {
    next: async () => iterator.next(),
    cancel(isWaiting, signal) {
      const ending = Promise.resolve(iterator.return?.());
      // A generator runs `return` only after its pending `next`, which may be never.
      return isWaiting ? void ending.catch(() => {}) : raceAbort(ending, signal);
    },
    release() {},
  };
}

/** The {@link Adapter} for iterables of byte chunks. */
export function adaptIterable(source: object, plan: StackPlan): AsyncByteStream | null {
  const iterable = source as Partial<AsyncIterable<unknown> & Iterable<unknown>>;
  const iterate: (() => AsyncIterator<unknown> | Iterator<unknown>) | undefined =
    iterable[Symbol.asyncIterator] ?? iterable[Symbol.iterator];
  return iterate ? adaptEnds("the iterable", plan, () => iteratorSource(iterate.call(source)), null) : null;
}
