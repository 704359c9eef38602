// Of two calls that replace one file, the later one must stay, whichever finishes first.
import type { FileTask } from "../descriptor/syscalls.js";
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

/** Runs `rename` unless a later call has already replaced the file at `path`. */
export function* unlessOvertaken(call: number, path: ExactPath, rename: FileTask<void>): FileTask<void> {
  const turn = renames.take(path);
  try {
    // Two renames in the thread pool could swap. The synchronous stack cannot wait, and passes over the promise.
    yield () => turn.ready;
    if ((replacedBy.get(path) ?? 0) > call) return;
    yield* rename;
    replacedBy.set(path, Math.max(call, replacedBy.get(path) ?? 0));
  } finally {
    turn.leave();
  }
}
