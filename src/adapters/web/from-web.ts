import { notWritable } from "../../engine/messages.js";
import type { AsyncByteStream } from "../../engine/types.js";
import { ValueError } from "../../errors.js";
import { asBytes, type BytesLike, hasMethod, isBytesLike } from "../../support/arguments.js";
import { type Adapter, adaptEnds } from "../adapt.js";
import type { ChunkSink, ChunkSource } from "../chunk-stream.js";
import { BlobReader } from "./blob-reader.js";

/** A web stream or a pair of them, a `Response` or a `Blob`, each named by shape since their types vary; or bytes. */
export type ReadableWebSource =
  | { getReader(): unknown }
  | { readonly readable: { getReader(): unknown }; readonly writable: { getWriter(): unknown } }
  | { readonly bodyUsed: boolean }
  | { readonly size: number; arrayBuffer(): Promise<ArrayBuffer> }
  | BytesLike;

/** What the asynchronous `wrap` takes in every runtime. */
export type WebSource =
  AsyncByteStream | ReadableWebSource | { getWriter(): unknown } | AsyncIterable<BytesLike> | Iterable<BytesLike>;

const ignore = (): void => {};

function readerSource(stream: ReadableStream<unknown>): ChunkSource {
  const reader = stream.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    // A stream that has failed refuses to be cancelled, and nothing is left to release then.
    cancel: () => reader.cancel().then(() => reader.releaseLock(), ignore),
    release: () => reader.releaseLock(),
  };
}

function writerSink(stream: WritableStream<Uint8Array>): ChunkSink {
  const writer = stream.getWriter();
  return {
    write: (bytes) => writer.write(bytes),
    // If the stream has failed, `closed` has the cause and `close` only a complaint.
    end: () => writer.close().catch(() => writer.closed),
    abort: (reason) => void writer.abort(reason).catch(ignore),
    release: () => writer.releaseLock(),
  };
}

/** Knows web streams and pairs of them, `Response` and `Request`, `Blob` and `File`, and plain bytes. */
export const adaptWeb: Adapter = (source, plan) => {
  if (isBytesLike(source) || (hasMethod(source, "arrayBuffer") && hasMethod(source, "slice"))) {
    if (plan.mode.writes) throw notWritable("a Blob or plain bytes", "wrap a BytesIO");
    return new BlobReader(
      isBytesLike(source) ? new Blob([asBytes(source, "the source") as BlobPart]) : (source as Blob),
    );
  }
  if ("bodyUsed" in source) {
    const { body, bodyUsed, url } = source as Response;
    const label = url ? `the body of ${url.split("?")[0]}` : "the body";
    if (bodyUsed) throw new ValueError(`cannot wrap ${label}: it has been read already`);
    return adaptEnds(label, plan, () => readerSource(body ?? new Blob([]).stream()), null);
  }
  const { readable = source, writable = source } = source as Partial<ReadableWritablePair>;
  const makeSource = hasMethod(readable, "getReader") ? () => readerSource(readable as ReadableStream) : null;
  const makeSink = hasMethod(writable, "getWriter") ? () => writerSink(writable as WritableStream) : null;
  return makeSource || makeSink ? adaptEnds("the web stream", plan, makeSource, makeSink) : null;
};
