import { type CopyOptions, copyAll } from "../engine/copy.js";
import { DirectPort } from "../engine/direct-port.js";
import { assertSynchronous } from "../engine/stream-kind.js";
import type { ByteStream, Reader, Writer } from "../engine/types.js";
import type { Bytes } from "../support/arguments.js";
import { runOn } from "./io-base.js";

/**
 * Moves the rest of `source` to `target` in flat memory, and returns the count of bytes or characters. It neither
 * flushes nor closes. If a write fails, what was not written goes back to the source.
 */
export function copy(source: Reader<string>, target: Writer<string>, options?: CopyOptions<string>): number;
export function copy(source: ByteStream, target: Writer<Uint8Array>, options?: CopyOptions<Bytes>): number;
export function copy(source: object, target: object, options?: object): number {
  assertSynchronous(source);
  assertSynchronous(target);
  return runOn(Object(target), copyAll(source, new DirectPort(Object(source)), target, options));
}
