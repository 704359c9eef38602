// The work of `atomicWrite`, for both stacks.
import type { Stats } from "node:fs";
import { capabilitiesOf } from "../engine/capabilities.js";
import { labelOfName } from "../engine/messages.js";
import { STACK_OPTIONS } from "../engine/stack.js";
import { UnsupportedOperation, ValueError } from "../errors.js";
import { fs, paths } from "../host/builtins.js";
import { type Cleanup, outermostFirst, unwatch, watch } from "../host/cleanup.js";
import { codeOf, osError, translated } from "../host/os-errors.js";
import { asOptions, wrongType } from "../support/arguments.js";
import { asPath, pathText } from "./descriptor/request.js";
import { type FileTask, syscall } from "./descriptor/syscalls.js";
import { type OpenPlan, planOpen } from "./open-arguments.js";

const { O_RDONLY, O_WRONLY, O_CREAT, O_EXCL } = fs.constants;

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** How one stack opens the new file and calls the user's function. */
export interface Stack {
  open(plan: OpenPlan): unknown;
  call(body: (stream: never) => unknown, stream: unknown): unknown;
  /** The last chance to keep the old file, by throwing. */
  beforeCommit?(): void;
}

/** Paths are held with one character for each byte, so that those that are not UTF-8 survive being cut and joined. */
const spell = (path: string | Uint8Array): string => Buffer.from(path).toString("latin1");
const bytesOf = (spelt: string): Uint8Array => Buffer.from(spelt, "latin1");

/** Joins without tidying, because `..` after a symbolic link is not what it seems. */
const within = (directory: string, path: string): string =>
  paths.isAbsolute(path) ? path : directory + paths.sep + path;

export function* replaceFile(file: unknown, body: unknown, given: object | undefined, stack: Stack): FileTask<unknown> {
  const path = asPath(file);
  const { mode = "w", ...options } = asOptions(given, ["mode", ...STACK_OPTIONS], "atomicWrite()") as { mode?: string };
  let temporary = "";
  const plan = planOpen(path, mode, { ...options, opener: () => fs.openSync(bytesOf(temporary) as Buffer, O_WRONLY) });
  if (plan.stack.mode.raw !== "wb") throw new ValueError(`the mode of atomicWrite() is "w" or "wb", not "${mode}"`);
  if (typeof body !== "function") throw wrongType("the body", "a function", body);

  const label = labelOfName(path) as string;
  function* translating<T>(task: FileTask<T>): FileTask<T> {
    try {
      return yield* task;
    } catch (error) {
      throw translated(error, label, pathText(path));
    }
  }

  const [target, old] = yield* translating(followLinks(spell(path), label));
  const stem = paths
    .basename(target)
    .replace(/[^\w.-]/g, "_")
    .slice(0, 100);
  temporary = within(paths.dirname(target), `.${stem}.${crypto.randomUUID()}.tmp`);
  // Until it has the old file's permissions, nobody else may read it.
  const fd = yield* translating(syscall("open", bytesOf(temporary), O_WRONLY | O_CREAT | O_EXCL, old ? 0o600 : 0o666));
  const remove = (): void => fs.rmSync(bytesOf(temporary) as Buffer, { force: true });
  const cleanup: Cleanup = { label, onCollected: remove, onExit: remove };
  watch(plan, cleanup);
  try {
    const result = yield* fill(plan, body as () => unknown, stack);
    yield* translating(commit(fd, old, temporary, target, stack));
    return result;
  } catch (error) {
    yield* quietly(syscall("unlink", bytesOf(temporary)));
    throw error;
  } finally {
    unwatch(cleanup);
    yield* quietly(syscall("close", fd));
  }
}

/** The file that `path` leads to, which need not exist, and its status if it does. */
function* followLinks(path: string, label: string): FileTask<[path: string, status: Stats | null]> {
  let current = paths.isAbsolute(path) ? path : within(spell(process.cwd()), path);
  for (let links = 0; links < MOST_LINKS; links++) {
    let status: Stats;
    try {
      status = yield* syscall("lstat", bytesOf(current));
    } catch (error) {
      if (codeOf(error) === "ENOENT") return [current, null];
      throw error;
    }
    if (status.isFile()) return [current, status];
    if (status.isDirectory()) throw osError("EISDIR", "open", label, pathText(bytesOf(path)));
    if (!status.isSymbolicLink())
      throw new UnsupportedOperation(`cannot replace ${label}: it is not a regular file. Use open()`);
    current = within(paths.dirname(current), spell(yield* syscall("readlink", bytesOf(current), "buffer")));
  }
  throw osError("ELOOP", "open", label, pathText(bytesOf(path)));
}

function* fill(plan: OpenPlan, body: (stream: never) => unknown, stack: Stack): FileTask<unknown> {
  const stream = (yield () => stack.open(plan)) as { close(): unknown; buffer?: object };
  const openFlag = capabilitiesOf(stream.buffer ?? stream).stack?.openFlag;
  function* close(): FileTask<void> {
    yield () => stream.close();
  }
  let result: unknown;
  try {
    result = yield () => stack.call(body, stream);
    if (/Generator$/.test(Object(result)[Symbol.toStringTag])) throw wrongType("the body", "a plain function", result);
    // The body may have left a layer of its own open, such as gzip, whose output belongs in the file.
    for (const layer of openFlag ? outermostFirst() : []) yield () => layer.settleIfOn?.(openFlag as object);
  } catch (error) {
    yield* quietly(close());
    throw error;
  }
  yield* close();
  return result;
}

function* commit(fd: number, old: Stats | null, temporary: string, target: string, stack: Stack): FileTask<void> {
  if (old) {
    // Only root can give a file away, but anyone can keep a group that they are in.
    if (!(yield* quietly(syscall("fchown", fd, old.uid, old.gid)))) yield* quietly(syscall("fchown", fd, -1, old.gid));
    yield* syscall("fchmod", fd, old.mode & 0o7777);
  }
  yield* syscall("fsync", fd);
  stack.beforeCommit?.();
  yield* syscall("rename", bytesOf(temporary), bytesOf(target));
  yield* syncDirectory(paths.dirname(target));
}

/** Makes the new name durable, where the system lets a directory be opened and synced. */
function* syncDirectory(directory: string): FileTask<void> {
  let fd = -1;
  try {
    fd = yield* syscall("open", bytesOf(directory), O_RDONLY, 0);
    yield* syscall("fsync", fd);
  } catch (error) {
    if (!["EACCES", "EPERM", "EISDIR", "EINVAL", "ENOTSUP"].includes(codeOf(error) ?? "")) throw error;
  } finally {
    if (fd >= 0) yield* quietly(syscall("close", fd));
  }
}

/** Runs a step whose failure does not matter, and tells whether it worked. */
function* quietly(task: FileTask<unknown>): FileTask<boolean> {
  try {
    yield* task;
    return true;
  } catch {
    return false;
  }
}
