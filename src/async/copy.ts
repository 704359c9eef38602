import { type CopyOptions, copyAll } from "../engine/copy.js";
import { asByteStream, kindOf } from "../engine/stream-kind.js";
import type { AsyncByteStream, Awaitable } from "../engine/types.js";
import type { Bytes } from "../support/arguments.js";
import { type CallOptions, withoutSignal } from "./call-options.js";
import { SignalPort } from "./port.js";
import { schedulerFor } from "./scheduler.js";

/**
 * Moves the rest of `source` to `target` in flat memory, and gives the count of bytes or characters. Each may be of
 * either stack. It neither flushes nor closes. If a write fails or is aborted, the rest goes back to the source.
 */
export function copy(
  source: { read(size: number): Awaitable<string> },
  target: { write(text: string): Awaitable<number> },
  options?: CopyOptions<string> & CallOptions,
): Promise<number>;
export function copy(
  source: AsyncByteStream,
  target: AsyncByteStream,
  options?: CopyOptions<Bytes> & CallOptions,
): Promise<number>;
export async function copy(source: object, target: object, options?: CallOptions): Promise<number> {
  if (!kindOf(source).isText) asByteStream(source, "the source");
  if (!kindOf(target).isText) asByteStream(target, "the target");
  const [rest, call] = withoutSignal(options);
  const scheduler = schedulerFor({ label: "the copy", canSeek: false }, false);
  const task = copyAll(source, new SignalPort(source, scheduler), target, rest);
  return scheduler.run("write", task, new SignalPort(target, scheduler), call);
}
