import { copyAll } from "../engine/copy.js";
import { hasMethod } from "../engine/internals.js";
import { asByteStream } from "../engine/stream-engine.js";
import type { AsyncByteStream, Awaitable } from "../engine/types.js";
import type { CallOptions } from "./call-options.js";
import { SignalPort } from "./port.js";
import { schedulerFor } from "./scheduler.js";

/**
 * Moves the rest of `source` to `target` in flat memory, and gives the count of bytes or characters. Each may be of
 * either stack. It neither flushes nor closes. If a write fails or is aborted, the rest goes back to the source.
 */
export function copy(
  source: { read(size: number): Awaitable<string> },
  target: { write(text: string): Awaitable<number> },
  options?: CallOptions,
): Promise<number>;
export function copy(source: AsyncByteStream, target: AsyncByteStream, options?: CallOptions): Promise<number>;
export async function copy(source: object, target: object, options?: CallOptions): Promise<number> {
  for (const [name, stream] of [
    ["the source", source],
    ["the target", target],
  ] as const) {
    if (!hasMethod(Object(stream), "writeline")) asByteStream(stream, name);
  }
  const scheduler = schedulerFor({ label: "the copy", canSeek: false }, false);
  const task = copyAll(source, new SignalPort(source, scheduler), target);
  return scheduler.run("write", task, new SignalPort(target, scheduler), options);
}
