import type { AsyncBufferedRandom, AsyncBufferedReader, AsyncBufferedWriter } from "../../async/buffered.js";
import { withoutSignal } from "../../async/call-options.js";
import { schedulerFor } from "../../async/scheduler.js";
import type { AsyncTextIOWrapper } from "../../async/text-io-wrapper.js";
import { ASYNC_KIT } from "../../compression/async-kit.js";
import { SYNC_KIT } from "../../compression/kit.js";
import type { BinaryMode, BinaryReadMode, BinaryUpdateMode, BinaryWriteMode, TextMode } from "../../engine/mode.js";
import type { BinaryOnly } from "../../engine/stack.js";
import { drive } from "../../engine/task.js";
import type { BufferedRandom, BufferedReader, BufferedWriter } from "../../sync/buffered.js";
import type { TextIOWrapper } from "../../sync/text-io-wrapper.js";
import { AsyncFileIO } from "../async-file-io.js";
import { ASYNC_OPEN_OPTIONS, type AsyncOpenOptions, withKnownEncoding } from "../async-open.js";
import { PooledCalls } from "../descriptor/pooled-calls.js";
import type { PathLike } from "../descriptor/request.js";
import { blockingCalls } from "../descriptor/syscalls.js";
import { FileIO } from "../file-io.js";
import { OPEN_OPTIONS, type OpenOptions, stackOn } from "../open-arguments.js";
import { acquire, planLock } from "./acquire.js";

/** What `openLocked` takes beyond the options of `open`. */
export interface LockOptions {
  /** Whether others may hold a shared lock at the same time, as readers do. The default is `false`. */
  shared?: boolean | undefined;
  /** With `false`, a lock that another holds is a `BlockingIOError`. The default is `true`. */
  wait?: boolean | undefined;
}

/** Like `open`, under the system's lock on the file, which lasts until `close` has flushed or the process ends. */
export function openLocked(path: PathLike, mode?: TextMode, options?: OpenOptions & LockOptions): TextIOWrapper;
/** Locks a file to read its text. */
export function openLocked(path: PathLike, options: OpenOptions & LockOptions): TextIOWrapper;
/** Locks a file, as a raw stream. */
export function openLocked(
  path: PathLike,
  mode: BinaryMode,
  options: BinaryOnly<OpenOptions> & LockOptions & { buffering: 0 },
): FileIO;
/** Locks a file to read its bytes. */
export function openLocked(
  path: PathLike,
  mode: BinaryReadMode,
  options?: BinaryOnly<OpenOptions> & LockOptions,
): BufferedReader<FileIO>;
/** Locks a file to write bytes. `w` empties it only once the lock is held. */
export function openLocked(
  path: PathLike,
  mode: BinaryWriteMode,
  options?: BinaryOnly<OpenOptions> & LockOptions,
): BufferedWriter<FileIO>;
/** Locks a file to read and write its bytes. */
export function openLocked(
  path: PathLike,
  mode: BinaryUpdateMode,
  options?: BinaryOnly<OpenOptions> & LockOptions,
): BufferedRandom<FileIO>;
export function openLocked(path: PathLike, second?: unknown, third?: object): unknown {
  const plan = planLock(path, second, third, OPEN_OPTIONS, "openLocked()");
  const raw = drive(
    acquire(plan, (request) => new FileIO(request), true),
    blockingCalls,
  );
  return stackOn(SYNC_KIT.layers, raw, plan.stack);
}

/** Like `openLocked`. While it waits, it can be aborted, and holds no thread. */
export function openLockedAsync(
  path: PathLike,
  mode?: TextMode,
  options?: AsyncOpenOptions & LockOptions,
): Promise<AsyncTextIOWrapper>;
/** Locks a file to read its text. */
export function openLockedAsync(path: PathLike, options: AsyncOpenOptions & LockOptions): Promise<AsyncTextIOWrapper>;
/** Locks a file, as a raw stream. */
export function openLockedAsync(
  path: PathLike,
  mode: BinaryMode,
  options: BinaryOnly<AsyncOpenOptions> & LockOptions & { buffering: 0 },
): Promise<AsyncFileIO>;
/** Locks a file to read its bytes. */
export function openLockedAsync(
  path: PathLike,
  mode: BinaryReadMode,
  options?: BinaryOnly<AsyncOpenOptions> & LockOptions,
): Promise<AsyncBufferedReader<AsyncFileIO>>;
/** Locks a file to write bytes. `w` empties it only once the lock is held. */
export function openLockedAsync(
  path: PathLike,
  mode: BinaryWriteMode,
  options?: BinaryOnly<AsyncOpenOptions> & LockOptions,
): Promise<AsyncBufferedWriter<AsyncFileIO>>;
/** Locks a file to read and write its bytes. */
export function openLockedAsync(
  path: PathLike,
  mode: BinaryUpdateMode,
  options?: BinaryOnly<AsyncOpenOptions> & LockOptions,
): Promise<AsyncBufferedRandom<AsyncFileIO>>;
export async function openLockedAsync(path: PathLike, second?: unknown, third?: object): Promise<unknown> {
  const plan = planLock(path, second, third, ASYNC_OPEN_OPTIONS, "openLockedAsync()");
  const [, call] = withoutSignal(plan.stack.options as AsyncOpenOptions);
  const scheduler = schedulerFor({ label: plan.request.label, canSeek: true }, false);
  const task = acquire(plan, (request) => AsyncFileIO.open(request, undefined, call), false);
  const raw = await scheduler.run("write", task, new PooledCalls(scheduler, null), call);
  return withKnownEncoding(stackOn(ASYNC_KIT.layers, raw, plan.stack), raw);
}
