import type { SpawnOptions } from "node:child_process";
import type { Stats } from "node:fs";
import type { Side } from "../../engine/port.js";
import type { Task } from "../../engine/task.js";
import type { Awaitable } from "../../engine/types.js";
import { builtin, fs } from "../../host/builtins.js";

type Path = string | Uint8Array;

/** The functions of `node:fs` that tasks use, by their names without `Sync`. */
interface FileSystem {
  open(path: Path, flags: number, permissions: number): number;
  close(fd: number): void;
  fstat(fd: number): Stats;
  stat(path: Path): Stats;
  lstat(path: Path): Stats;
  readlink(path: Path, encoding: "buffer"): Uint8Array;
  realpath(path: Path, encoding: "buffer"): Uint8Array;
  ftruncate(fd: number, size: number): void;
  fsync(fd: number): void;
  fchmod(fd: number, permissions: number): void;
  fchown(fd: number, uid: number, gid: number): void;
  rename(from: Path, to: Path): void;
  mkdir(path: Path, options: { recursive: true }): void;
  unlink(path: Path): void;
}

/** The port of the tasks that work on files. It throws Node's own errors. */
export interface Syscalls {
  call(name: keyof FileSystem, values: unknown[]): unknown;
  /** A `position` of `null` uses and moves the kernel's offset. */
  read(fd: number, target: Uint8Array, position: number | null): Awaitable<number>;
  write(fd: number, bytes: Uint8Array, position: number | null): Awaitable<number>;
  /** Waits before another try on a descriptor that was not ready `failures` times in a row. */
  pause(side: Side, failures: number): Awaitable<void>;
  /** Waits for `work`, unless the call is aborted or the stream is closed first. Only the asynchronous stack can. */
  race<T>(side: Side, work: Promise<T>): Promise<T>;
  /** Runs a program to its end, however that goes. */
  run(program: string, values: string[], options: SpawnOptions): Awaitable<unknown>;
}

export type FileTask<T> = Task<T, Syscalls>;

/** Calls one function of `node:fs`. */
export function* syscall<Name extends keyof FileSystem>(
  name: Name,
  ...values: Parameters<FileSystem[Name]>
): FileTask<ReturnType<FileSystem[Name]>> {
  return (yield (calls) => calls.call(name, values)) as ReturnType<FileSystem[Name]>;
}

/** The result of a step whose failure does not matter, or `null` if it fails. */
export function* attempt<T>(task: FileTask<T>): FileTask<T | null> {
  try {
    return yield* task;
  } catch {
    return null;
  }
}

/** Runs a step whose failure does not matter, and tells whether it worked. */
export function* succeeds(task: FileTask<unknown>): FileTask<boolean> {
  try {
    yield* task;
    return true;
  } catch {
    return false;
  }
}

/** Node refuses one read or write of 2 GiB. */
export const MOST_BYTES = 2 ** 30;

/** Node has no `poll`, so waiting is sleeping: briefly at first to keep a pipe flowing, then longer to spare the CPU. */
export const pauseMs = (failures: number): number => Math.min(0.02 * 1.5 ** failures, 20);

/** Joining a name at each call would take a tenth of the time of the call. */
const blockingNames: Record<string, string> = {};

let sleeper: Int32Array | undefined;

type FsFunction = (...values: unknown[]) => unknown;

/** The function `name` of `node:fs`. Only the `native` form of `realpath` is right about `..` after a link. */
export function fsFunction(name: string): FsFunction {
  const found = (fs as unknown as Record<string, FsFunction & { native?: FsFunction }>)[name];
  return found.native ?? found;
}

export const blockingCalls: Syscalls = {
  call(name, values) {
    blockingNames[name] ??= `${name}Sync`;
    return fsFunction(blockingNames[name])(...values);
  },
  read: (fd, target, position) => fs.readSync(fd, target, 0, Math.min(target.length, MOST_BYTES), position),
  write: (fd, bytes, position) => fs.writeSync(fd, bytes, 0, Math.min(bytes.length, MOST_BYTES), position),
  pause(_side, failures) {
    sleeper ??= new Int32Array(new SharedArrayBuffer(4));
    Atomics.wait(sleeper, 0, 0, pauseMs(failures));
  },
  race: (_side, work) => work,
  run: (program, values, options) => builtin("node:child_process").spawnSync(program, values, options),
};
