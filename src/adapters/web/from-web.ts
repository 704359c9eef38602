import { notWritable } from "../../engine/messages.js";
import type { StackPlan } from "../../engine/stack.js";
import type { AsyncByteStream } from "../../engine/types.js";
import { ValueError } from "../../errors.js";
import { asBytes, type BytesLike, hasMethod, isBytesLike } from "../../support/arguments.js";
import { inFixedMemory } from "../../support/bytes.js";
import { type Adapter, adaptEnds } from "../adapt.js";
import { ChunkOutput } from "../chunk-output.js";
import { BlobReader } from "./blob-reader.js";
import { ReaderSource, WriterSink } from "./web-ends.js";

/** A web stream or a pair of them, a `Response` or a `Blob`, each named by shape since their types vary; or bytes. */
export type ReadableWebSource =
  | { getReader(): unknown }
  | { readonly readable: { getReader(): unknown }; readonly writable: { getWriter(): unknown } }
  | { readonly bodyUsed: boolean }
  | { readonly size: number; arrayBuffer(): Promise<ArrayBuffer> }
  | BytesLike;

/** What the asynchronous `wrap` takes in every runtime. */
export type WebSource =
  | AsyncByteStream
  | ReadableWebSource
  | { getWriter(): unknown }
  | AsyncIterable<BytesLike | readonly BytesLike[]>
  | Iterable<BytesLike | readonly BytesLike[]>;

/** For a message that offers no stream: it has no body, or is a `Request` in Firefox, which gives one only whole. */
function wholeBody(message: Body): ReadableStream<unknown> {
  return new ReadableStream({
    async start(controller) {
      if (message.body !== null) controller.enqueue(await message.arrayBuffer());
      controller.close();
    },
  });
}

function isInMemory(source: object): boolean {
  return isBytesLike(source) || (hasMethod(source, "arrayBuffer") && hasMethod(source, "slice"));
}

/** Like `adaptWeb`, where only `makeSink` can write. So a bundle that only reads has nothing of that. */
export function adaptWebInput(
  source: object,
  plan: StackPlan,
  makeSink: (() => ChunkOutput) | null = null,
): AsyncByteStream | null {
  if (isInMemory(source)) {
    return new BlobReader(
      isBytesLike(source) ? new Blob([inFixedMemory(asBytes(source, "the source"))]) : (source as Blob),
    );
  }
  if ("bodyUsed" in source) {
    const { body, bodyUsed, url } = source as Response;
    const label = url ? `the body of ${url.split("?")[0]}` : "the body";
    if (bodyUsed) throw new ValueError(`cannot wrap ${label}: it has been read already`);
    return adaptEnds(label, plan, () => new ReaderSource(body ?? wholeBody(source as Body)), null);
  }
  const { readable = source } = source as Partial<ReadableWritablePair>;
  const makeSource = hasMethod(readable, "getReader") ? () => new ReaderSource(readable as ReadableStream) : null;
  return makeSource || makeSink ? adaptEnds("the web stream", plan, makeSource, makeSink) : null;
}

/** Knows web streams and pairs of them, `Response` and `Request`, `Blob` and `File`, and plain bytes. */
export const adaptWeb: Adapter = (source, plan) => {
  if (plan.mode.writes && isInMemory(source)) throw notWritable("a Blob or plain bytes", "wrap a BytesIO");
  const { writable = source } = source as Partial<ReadableWritablePair>;
  const makeSink = (): ChunkOutput => new ChunkOutput(new WriterSink(writable as WritableStream));
  return adaptWebInput(source, plan, hasMethod(writable, "getWriter") ? makeSink : null);
};
