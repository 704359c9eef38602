// Who may use the file that replaces another.
import type { Stats } from "node:fs";
import { fs } from "../../host/builtins.js";
import { isLinux, mayRunPrograms } from "../../host/platform.js";
import { attempt, type FileTask, succeeds, syscall } from "../descriptor/syscalls.js";
import { type ExactPath, nativePath } from "./exact-path.js";

const SET_ID_BITS = 0o6000;

const groupBits = (mode: number): number => (mode >> 3) & 7;

/** Leaves the group and the others only the rights that both have, so that it no longer matters who is in the group. */
function withoutGroupPrivilege(mode: number): number {
  const common = groupBits(mode) & mode;
  return (mode & ~0o77) | (common << 3) | common;
}

/**
 * Gives the empty file `fd` the owner and the group of the `old` file at `path`, as far as this process may. Returns the
 * mode bits for when it is whole: `permissions`, or else the old ones, less any that would now favour somebody new.
 */
export function* inheritRights(fd: number, path: ExactPath, old: Stats, permissions?: number): FileTask<number> {
  // Only root can give a file away, but anyone can keep a group that they are in.
  if (!(yield* succeeds(syscall("fchown", fd, old.uid, old.gid)))) yield* succeeds(syscall("fchown", fd, -1, old.gid));
  if (permissions !== undefined) return permissions;
  const { uid, gid } = yield* syscall("fstat", fd);
  const mode = old.mode & 0o7777 & (uid === old.uid && gid === old.gid ? ~0 : ~SET_ID_BITS);
  if (gid !== old.gid) return withoutGroupPrivilege(mode);
  const mayHideAccessList = isLinux && (groupBits(mode) & ~mode) !== 0 && mayRunPrograms();
  return !mayHideAccessList || (yield* copyAccessList(path, fd)) ? mode : withoutGroupPrivilege(mode);
}

/**
 * The bits `mode`, less those that the file at `path` lacks by now: it may have been made, or made private, while the
 * body ran. A `mode` of `null` stands for the bits that `fd` has.
 */
export function* heedRestriction(fd: number, path: ExactPath, mode: number | null): FileTask<number | null> {
  const current = yield* attempt(syscall("lstat", nativePath(path)));
  if (!current?.isFile()) return mode;
  return (mode ?? (yield* syscall("fstat", fd)).mode) & current.mode & 0o7777;
}

/**
 * Where a file has a POSIX access list, its group bits are the most that any entry grants, and on a plain file they would
 * grant that to the whole group. Node cannot see such a list, but `cp` copies it, or its absence. Where there is no `cp`
 * that can, this does nothing. Gives `false` if the old file cannot be read.
 */
function* copyAccessList(path: ExactPath, fd: number): FileTask<boolean> {
  const source = yield* attempt(syscall("open", nativePath(path), fs.constants.O_RDONLY, 0));
  if (source === null) return false;
  try {
    yield* succeeds(copyMode(source, fd));
  } finally {
    yield* syscall("close", source);
  }
  yield* syscall("fchmod", fd, 0o600);
  // Whatever program has that name, the file begins empty.
  yield* syscall("ftruncate", fd, 0);
  return true;
}

/** The files go as the two outputs, which are the only descriptors that every runtime hands on. */
function* copyMode(source: number, target: number): FileTask<void> {
  const values = ["--attributes-only", "--preserve=mode", "/proc/self/fd/2", "/proc/self/fd/1"];
  yield (calls) => calls.run("/bin/cp", values, { stdio: ["ignore", target, source], env: {} });
}
