import { type AdapterOptions, type EitherStream, Pump } from "../../async/pump.js";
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
  const pump = new Pump(stream, "read", options);
  const { Readable } = process.getBuiltinModule("node:stream");
  return new Readable({
    // Strings pass as they are. With nothing read ahead, a failure cannot overtake the data before it.
    objectMode: pump.isText,
    highWaterMark: 0,
    read() {
      pump.read().then(
        (chunk) => this.push(chunk),
        (error: Error) => this.destroy(error),
      );
    },
    destroy: destroyer(() => pump.finish()),
  });
}

/** A Node stream that writes to `stream`, which is of either stack. A text stream takes only strings. */
export function toWritable<T extends string | Uint8Array>(
  stream: EitherStream<T>,
  options?: AdapterOptions,
): NodeWritable {
  const pump = new Pump(stream, "write", options);
  const { Writable } = process.getBuiltinModule("node:stream");
  return new Writable({
    decodeStrings: !pump.isText,
    write: (chunk, _encoding, callback) => void pump.write(chunk).then(() => callback(), callback),
    final: (callback) => void pump.finish().then(() => callback(), callback),
    destroy: destroyer((error) => pump.fail(error)),
  });
}
