import { raceAbort } from "../async/abort.js";
import type { AsyncBufferedWriter } from "../async/buffered.js";
import { type CallOptions, withoutSignal } from "../async/call-options.js";
import { schedulerFor } from "../async/scheduler.js";
import type { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import type { BinaryOnly } from "../engine/stack.js";
import type { AsyncFileIO } from "./async-file-io.js";
import { openPlanned } from "./async-open.js";
import { moveInTurn } from "./atomic/call-order.js";
import { type AtomicOptions, planReplacement } from "./atomic/plan.js";
import { replaceFile, type Stack } from "./atomic/replace-file.js";
import { Turns } from "./atomic/turns.js";
import { PooledCalls } from "./descriptor/pooled-calls.js";
import type { PathLike } from "./descriptor/request.js";

const turns = new Turns();

/** After a body has run this long, the next call for its path goes ahead: the body may be waiting for that call. */
const PATIENCE_MS = 1000;

/**
 * Calls `body` with a text stream, and gives its result. The file is replaced, whole and durably, only if `body`
 * resolves and `signal` has not aborted. It keeps its permissions, and a symbolic link to it stays a link. Of
 * calls that overlap on one file, the last stays.
 */
export function atomicWrite<Result>(
  path: PathLike,
  body: (stream: AsyncTextIOWrapper<AsyncBufferedWriter<AsyncFileIO>>) => Result,
  options?: AtomicOptions & CallOptions & { mode?: "w" | undefined },
): Promise<Awaited<Result>>;
/** Calls `body` with a binary stream, and replaces the file, whole and durably, only if it resolves. */
export function atomicWrite<Result>(
  path: PathLike,
  body: (stream: AsyncBufferedWriter<AsyncFileIO>) => Result,
  options: BinaryOnly<AtomicOptions> & CallOptions & { mode: "wb" },
): Promise<Awaited<Result>>;
export async function atomicWrite(path: PathLike, body: unknown, options?: CallOptions): Promise<unknown> {
  const [rest, call] = withoutSignal(options);
  const plan = planReplacement(path, body, rest);
  const turn = turns.take(plan.start);
  const stack: Stack = {
    awaitTurn: () => raceAbort(turn.ready, call?.signal),
    open: (opening) => openPlanned(opening, call),
    async call(user, stream) {
      const timer = setTimeout(turn.leave, PATIENCE_MS);
      try {
        return await raceAbort(Promise.resolve(user(stream as never)), call?.signal);
      } finally {
        clearTimeout(timer);
      }
    },
    move: moveInTurn,
    beforeCommit: () => call?.signal?.throwIfAborted(),
  };
  const scheduler = schedulerFor({ label: "atomicWrite()", canSeek: true }, false);
  return scheduler.run("write", replaceFile(plan, stack), new PooledCalls(scheduler, null), call).finally(turn.leave);
}
