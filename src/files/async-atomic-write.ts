import { raceAbort } from "../async/abort.js";
import type { AsyncBufferedWriter } from "../async/buffered.js";
import { type CallOptions, withoutSignal } from "../async/call-options.js";
import { schedulerFor } from "../async/scheduler.js";
import type { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import type { BinaryOnly, StackOptions } from "../engine/stack.js";
import type { AsyncFileIO } from "./async-file-io.js";
import { openPlanned } from "./async-open.js";
import { PooledCalls } from "./descriptor/pooled-calls.js";
import type { PathLike } from "./descriptor/request.js";
import { replaceFile, type Stack } from "./replace-file.js";

/**
 * Calls `body` with a text stream, and gives its result. The file is replaced, whole and durably, only if `body`
 * resolves and `signal` has not aborted. It keeps its permissions, and a symbolic link to it stays a link.
 */
export function atomicWrite<Result>(
  path: PathLike,
  body: (stream: AsyncTextIOWrapper<AsyncBufferedWriter<AsyncFileIO>>) => Result,
  options?: StackOptions & CallOptions & { mode?: "w" | undefined },
): Promise<Awaited<Result>>;
/** Calls `body` with a binary stream, and replaces the file, whole and durably, only if it resolves. */
export function atomicWrite<Result>(
  path: PathLike,
  body: (stream: AsyncBufferedWriter<AsyncFileIO>) => Result,
  options: BinaryOnly<StackOptions> & CallOptions & { mode: "wb" },
): Promise<Awaited<Result>>;
export async function atomicWrite(path: PathLike, body: unknown, options?: CallOptions): Promise<unknown> {
  const [rest, call] = withoutSignal(options);
  const stack: Stack = {
    open: (plan) => openPlanned(plan, call),
    call: (user, stream) => raceAbort(Promise.resolve(user(stream as never)), call?.signal),
    beforeCommit: () => call?.signal?.throwIfAborted(),
  };
  const scheduler = schedulerFor({ label: "atomicWrite()", canSeek: true }, false);
  return scheduler.run("write", replaceFile(path, body, rest, stack), new PooledCalls(scheduler, null), call);
}
