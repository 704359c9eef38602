// How the systems differ, as far as that shows through libuv and Node. Nothing else asks which system this is.
import type { BigIntStats, Stats } from "node:fs";

export const isWindows: boolean = process.platform === "win32";

/** Linux tells of a process's descriptors in `/proc`, if that is mounted and may be read. */
export const isLinux: boolean = process.platform === "linux" || process.platform === "android";

/** Bun and Deno have Node's modules, but not all that libuv does behind them. */
export const runsOnLibuv: boolean = !process.versions.bun && !process.versions.deno;

/** Node's permission model refuses some calls on descriptors outright, and which depends on the version. */
export const hasPermissionModel: boolean = runsOnLibuv && process.permission !== undefined;

/** Deno would stop and ask the user. */
export function mayRunPrograms(): boolean {
  const { Deno } = globalThis as { Deno?: { permissions: { querySync(what: object): { state: string } } } };
  return Deno === undefined || Deno.permissions.querySync({ name: "run" }).state === "granted";
}

const TYPE_BITS = 0o170000;
const PIPE_TYPE = 0o010000;

/** On Windows libuv reports a pipe in the mode, but `Stats.isFIFO` is always false. */
export function isPipe(status: Stats): boolean {
  return (status.mode & TYPE_BITS) === PIPE_TYPE;
}

/**
 * Tells one file from every other. The numbers of NTFS, and of some network and overlay file systems, pass 2^53, where
 * neighbours round to one `number`: so take the status with `{ bigint: true }`, unless `hasExactIdentity`.
 */
export function identityOf({ dev, ino }: Stats | BigIntStats): string {
  return `${dev}:${ino}`;
}

export function hasExactIdentity({ dev, ino }: Stats): boolean {
  return Number.isSafeInteger(dev) && Number.isSafeInteger(ino);
}

/**
 * A path to the file of an open descriptor, if the system has one. On Linux it opens the file anew, in any direction.
 * On macOS and the BSDs it only duplicates the descriptor.
 */
export function pathOfDescriptor(fd: number): string | null {
  return isWindows ? null : `${isLinux ? "/proc/self" : "/dev"}/fd/${fd}`;
}

/** Whether the entries of `folder`, a path without links, stand for open descriptors. */
export function listsDescriptors(folder: string): boolean {
  return !isWindows && /^\/(dev|proc\/\d+(\/task\/\d+)?)\/fd$/.test(folder);
}

/**
 * Whether `O_NONBLOCK` only spares the wait for the other end of a named pipe. To a device it may mean more, and the name
 * of a descriptor may ignore it. Windows has no such flag, and no such wait.
 */
export function mayOpenNonBlocking(path: string): boolean {
  return !isWindows && !/^\/(dev(?!\/shm\/)|proc)\//.test(path);
}

/** Windows reports a pipe whose other end has gone as `EOF`, to readers and to writers. */
export function isPipeEnd(code: string | undefined): boolean {
  return code === "EOF";
}

/** Whether a failed `ftruncate` may be because of `O_APPEND`, for which libuv on Windows asks for no other right. */
export function mayLackTruncateRight(code: string | undefined): boolean {
  return isWindows && code === "EPERM";
}

/** Whether a failed rename may only mean that somebody has the file open, which Windows alone minds. */
export function mayBeHeldOpen(code: string | undefined): boolean {
  return isWindows && (code === "EPERM" || code === "EACCES" || code === "EBUSY");
}
