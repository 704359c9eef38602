import { AdaptedStream, type AdapterOptions, type EitherStream } from "../adapted-stream.js";
import type { NodeReadable, NodeWritable } from "./node-types.js";

type Callback = (error?: Error | null) => void;

/** The `destroy` of a Node stream. The first failure is the one to report. */
function destroyer(finish: (error: Error | null) => Promise<void>): (error: Error | null, callback: Callback) => void {
  return (error, callback) =>
    void finish(error).then(
      () => callback(error),
      (other: Error) => callback(error ?? other),
    );
}

/** A Node stream of the bytes or strings of `stream`, which is of either stack. */
export function toReadable<T extends string | Uint8Array>(
  stream: EitherStream<T>,
  options?: AdapterOptions,
): NodeReadable {
  const adapted = new AdaptedStream(stream, "read", options);
  const { Readable } = process.getBuiltinModule("node:stream");
  return new Readable({
    // Strings pass as they are. With nothing read ahead, a failure cannot overtake the data before it.
    objectMode: adapted.isText,
    highWaterMark: 0,
    read() {
      adapted.read().then(
        (chunk) => this.push(chunk),
        (error: Error) => this.destroy(error),
      );
    },
    // A connection may also be the target of the pipeline that has failed. A loop that is left is no failure.
    destroy: destroyer((error) => (error && error.name !== "AbortError" ? adapted.fail(error) : adapted.finish())),
  });
}

/** A Node stream that writes to `stream`, which is of either stack. A text stream takes only strings. */
export function toWritable<T extends string | Uint8Array>(
  stream: EitherStream<T>,
  options?: AdapterOptions,
): NodeWritable {
  const adapted = new AdaptedStream(stream, "write", options);
  const { Writable } = process.getBuiltinModule("node:stream");
  return new Writable({
    decodeStrings: !adapted.isText,
    write: (chunk, _encoding, callback) => void adapted.write(chunk).then(() => callback(), callback),
    final: (callback) => void adapted.finish().then(() => callback(), callback),
    destroy: destroyer((error) => adapted.fail(error)),
  });
}
