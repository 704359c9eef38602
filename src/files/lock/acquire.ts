import type { BigIntStats } from "node:fs";
import { ask } from "../../engine/task.js";
import type { Awaitable } from "../../engine/types.js";
import { BlockingIOError, OSError, ValueError } from "../../errors.js";
import { fs } from "../../host/builtins.js";
import { codeOf, osError, translated } from "../../host/os-errors.js";
import { identityOf, isWindows } from "../../host/platform.js";
import { asBoolean } from "../../support/arguments.js";
import { FILE, type FileEngine } from "../descriptor/file-engine.js";
import { asPath, type FileOptions, FileRequest } from "../descriptor/request.js";
import type { FileTask, Syscalls } from "../descriptor/syscalls.js";
import { type OpenPlan, planOpen } from "../open-arguments.js";
import { type SystemLock, systemLock } from "./system-lock.js";

const { O_TRUNC, O_WRONLY, O_RDWR, O_APPEND } = fs.constants;

/** The arguments of `openLocked`, all checked before the file is touched. */
export interface LockPlan extends OpenPlan {
  isShared: boolean;
  waits: boolean;
  lock: SystemLock;
}

/** Emptying must wait for the lock. Windows locks nothing that is open for appending alone. */
function flagsForLocking(flags: number): number {
  const needsReading = isWindows && flags & O_APPEND;
  return needsReading ? (flags & ~O_WRONLY) | O_RDWR : flags & ~O_TRUNC;
}

export function planLock(
  path: unknown,
  second: unknown,
  third: object | undefined,
  known: readonly string[],
  owner: string,
): LockPlan {
  const plan = planOpen(asPath(path), second, third, [...known, "shared", "wait"], owner);
  const { file, modeText, mode, usage } = plan.request;
  const options = plan.stack.options as FileOptions & { shared?: unknown; wait?: unknown };
  const isShared = asBoolean(options.shared, "shared", false);
  if (isShared && mode.access === "w") {
    throw new ValueError(`the mode "${modeText}" would empty the file while others read it: drop { shared: true }`);
  }
  const request = new FileRequest(file, modeText, options, { ...usage, adjustFlags: flagsForLocking });
  return { ...plan, request, isShared, waits: asBoolean(options.wait, "wait", true), lock: systemLock() };
}

/** The locks of this thread. A call that blocks must not wait for one of them, since nothing could let that go. */
const held = new Map<FileEngine, { identity: string; isShared: boolean }>();

function holdsAgainst(identity: string, isShared: boolean): boolean {
  for (const file of held.keys()) if (file.closed) held.delete(file);
  return [...held.values()].some((other) => other.identity === identity && !(other.isShared && isShared));
}

/** Opens the file with `open`, and gives it locked. Unless `mayBlock`, it waits by trying again after a pause. */
export function* acquire<Raw extends { [FILE]: FileEngine }>(
  plan: LockPlan,
  open: (request: FileRequest) => Awaitable<Raw>,
  mayBlock: boolean,
): FileTask<Raw> {
  const { label, pathText, mode, opener } = plan.request;
  for (;;) {
    const raw = yield* ask<Raw, Syscalls>(() => open(requestNow(plan)));
    const file = raw[FILE];
    try {
      const identity = identityOf(yield* statusOf(file));
      // An opener may go elsewhere than the path does. Then only the removal of its file can be seen.
      const isElsewhere = opener !== null && identity !== (yield* identityAtPath(plan));
      const isOwn = holdsAgainst(identity, plan.isShared);
      if (isOwn && mayBlock && plan.waits) {
        const message = `cannot wait for the lock on ${label}: this thread holds it. Close that stream first`;
        throw new OSError(message, { code: "EDEADLK", syscall: "flock", path: pathText });
      }
      yield* lock(plan, file.fd, mayBlock);
      if (isElsewhere ? (yield* statusOf(file)).nlink > 0 : identity === (yield* identityAtPath(plan))) {
        // The last holder may have changed the size.
        file.kind.status = yield* file.stat();
        if (mode.access === "w" && file.kind.status.isFile()) yield* file.truncate(0);
        if (mode.access === "a" && file.canSeek) yield* file.seek(0, 2);
        held.set(file, { identity, isShared: plan.isShared });
        return raw;
      }
    } catch (error) {
      file.abandon();
      throw translated(error, label, pathText);
    }
    // The path leads to another file now, and that is the one which the next process will lock.
    yield* file.close();
  }
}

function* lock({ lock, isShared, waits, request }: LockPlan, fd: number, mayBlock: boolean): FileTask<void> {
  const { label, pathText } = request;
  for (let failures = 0; ; failures++) {
    const code = lock(fd, isShared, waits && mayBlock);
    if (code === null) return;
    if (code === "EINTR") continue;
    if (code !== "EAGAIN") throw osError(code, "flock", label, pathText);
    if (!waits) {
      const message = `cannot lock ${label}: another has the lock. Try again later, or drop { wait: false }`;
      throw new BlockingIOError(message, { syscall: "flock", path: pathText });
    }
    yield (calls) => calls.pause("write", failures);
  }
}

/** The request for the same place as at first, although the working directory may have changed during the wait. */
function requestNow({ request, stack }: LockPlan): FileRequest {
  const { file, absolutePath, modeText, usage } = request;
  if (new FileRequest(file, modeText, {}).absolutePath === absolutePath) return request;
  return new FileRequest(absolutePath, modeText, stack.options as FileOptions, usage);
}

function statusOf({ fd }: FileEngine): FileTask<BigIntStats> {
  return ask<BigIntStats, Syscalls>((calls) => calls.call("fstat", [fd, { bigint: true }]) as Awaitable<BigIntStats>);
}

function* identityAtPath(plan: LockPlan): FileTask<string | null> {
  const { file } = requestNow(plan);
  try {
    return identityOf((yield (calls) => calls.call("stat", [file, { bigint: true }])) as BigIntStats);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return null;
    throw error;
  }
}
