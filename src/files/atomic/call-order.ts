// Of two calls that replace one file, the later one must stay, whichever finishes first.
import { attempt, type FileTask, syscall } from "../descriptor/syscalls.js";
import type { ExactPath } from "./exact-path.js";
import { Turns } from "./turns.js";

/** Calls are numbered as they are made. These are the unfinished ones, oldest first. */
const unfinished = new Set<number>();
let lastNumber = 0;
/** For each file, the latest call that has replaced it, while an earlier call may still want to. */
const replacedBy = new Map<ExactPath, number>();

/** Gives the number of a new call. */
export function beginCall(): number {
  unfinished.add(++lastNumber);
  return lastNumber;
}

export function endCall(call: number): void {
  unfinished.delete(call);
  const [oldest = Infinity] = unfinished;
  for (const [path, latest] of replacedBy) {
    if (latest > oldest) break;
    replacedBy.delete(path);
  }
}

const renames = new Turns();

/** For each file, the temporary file whose rename has been handed to the thread pool. */
const inPool = new Map<ExactPath, Move>();

/** The last step of a call. */
export interface Move {
  readonly call: number;
  readonly from: string | Uint8Array;
  readonly to: ExactPath;
  readonly rename: FileTask<void>;
}

const isOvertaken = ({ call, to }: Move): boolean => (replacedBy.get(to) ?? 0) > call;

function* perform({ call, to, rename }: Move): FileTask<void> {
  yield* rename;
  replacedBy.set(to, Math.max(call, replacedBy.get(to) ?? 0));
}

/** For the asynchronous stack: renames unless a later call has already replaced the file. */
export function* moveInTurn(move: Move): FileTask<void> {
  const turn = renames.take(move.to);
  try {
    // Two renames in the thread pool could swap.
    yield () => turn.ready;
    if (isOvertaken(move)) return;
    inPool.set(move.to, move);
    yield* perform(move);
  } catch (error) {
    if (!isOvertaken(move)) throw error;
  } finally {
    inPool.delete(move.to);
    turn.leave();
  }
}

/** For the synchronous stack, which cannot be overtaken: any later call was made by its own body. */
export function* moveAtOnce(move: Move): FileTask<void> {
  // There is no waiting for an earlier rename, but it cannot come after this one once its file is gone.
  const earlier = inPool.get(move.to);
  if (earlier) yield* attempt(syscall("unlink", earlier.from));
  yield* perform(move);
}
