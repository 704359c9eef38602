import { notWritable } from "../../engine/messages.js";
import type { AsyncByteStream } from "../../engine/types.js";
import { ValueError } from "../../errors.js";
import { asBytes, type BytesLike, hasMethod, isBytesLike } from "../../support/arguments.js";
import { inFixedMemory } from "../../support/bytes.js";
import { type Adapter, adaptEnds, iteratorSource } from "../adapt.js";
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
async function* wholeBody(message: Body): AsyncGenerator<ArrayBuffer> {
  if (message.body !== null) yield await message.arrayBuffer();
}

/** Knows web streams and pairs of them, `Response` and `Request`, `Blob` and `File`, and plain bytes. */
export const adaptWeb: Adapter = (source, plan) => {
  if (isBytesLike(source) || (hasMethod(source, "arrayBuffer") && hasMethod(source, "slice"))) {
    if (plan.mode.writes) throw notWritable("a Blob or plain bytes", "wrap a BytesIO");
    return new BlobReader(
      isBytesLike(source) ? new Blob([inFixedMemory(asBytes(source, "the source"))]) : (source as Blob),
    );
  }
  if ("bodyUsed" in source) {
    const { body, bodyUsed, url } = source as Response;
    const label = url ? `the body of ${url.split("?")[0]}` : "the body";
    if (bodyUsed) throw new ValueError(`cannot wrap ${label}: it has been read already`);
    return adaptEnds(
      label,
      plan,
      () => (body ? new ReaderSource(body) : iteratorSource(wholeBody(source as Body))),
      null,
    );
  }
  const { readable = source, writable = source } = source as Partial<ReadableWritablePair>;
  const makeSource = hasMethod(readable, "getReader") ? () => new ReaderSource(readable as ReadableStream) : null;
  const makeSink = hasMethod(writable, "getWriter") ? () => new WriterSink(writable as WritableStream) : null;
  return makeSource || makeSink ? adaptEnds("the web stream", plan, makeSource, makeSink) : null;
};
