import type { BigIntStats } from "node:fs";
import { ask } from "../../engine/task.js";
import { fs } from "../../host/builtins.js";
import { codeOf } from "../../host/os-errors.js";
import { identityOf, pathOfDescriptor } from "../../host/platform.js";
import { attempt, type FileTask, type Syscalls, syscall } from "./syscalls.js";

/**
 * A second descriptor for the file of `fd`, which may still be at `path`. Gives `null` if there is no way to it, or no
 * right to open it so. Only a lack of descriptors is thrown, since that passes.
 */
export function* reopen(fd: number, path: string | null, access: number): FileTask<number | null> {
  const flags = access | (fs.constants.O_NONBLOCK ?? 0);
  const direct = yield* openIfPossible(pathOfDescriptor(fd), flags);
  if (direct !== null) return direct;
  const named = yield* openIfPossible(path, flags);
  if (named === null || (yield* attempt(isSameFile(fd, named)))) return named;
  yield* syscall("close", named);
  return null;
}

function* openIfPossible(path: string | null, flags: number): FileTask<number | null> {
  try {
    return path === null ? null : yield* syscall("open", path, flags, 0);
  } catch (error) {
    if (codeOf(error) === "EMFILE" || codeOf(error) === "ENFILE") throw error;
    return null;
  }
}

function* isSameFile(one: number, other: number): FileTask<boolean> {
  const statusOf = (fd: number): FileTask<BigIntStats> =>
    ask((calls: Syscalls) => calls.call("fstat", [fd, { bigint: true }]) as BigIntStats);
  return identityOf(yield* statusOf(one)) === identityOf(yield* statusOf(other));
}
