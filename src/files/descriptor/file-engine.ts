import type { Stats } from "node:fs";
import type { Capabilities, OutputControl } from "../../engine/capabilities.js";
import { asWhence, notReadable, notSeekable, notWritable, seekTarget } from "../../engine/messages.js";
import type { Side } from "../../engine/port.js";
import { ask } from "../../engine/task.js";
import type { Awaitable } from "../../engine/types.js";
import { fs } from "../../host/builtins.js";
import { codeOf, osError } from "../../host/os-errors.js";
import { asBytes, asInteger } from "../../support/arguments.js";
import { allocateForReading } from "../../support/bytes.js";
import { Descriptor } from "./descriptor.js";
import type { FileOffset } from "./offset.js";
import { type FileTask, type Syscalls, syscall } from "./syscalls.js";

/** Reading further than this would make `close` take seconds. */
const FARTHEST_CATCH_UP = 2 ** 30;

/** The key under which a raw file keeps its engine. */
export const FILE: unique symbol = Symbol("layerio.file");

/** The calls of a raw file, for both stacks. */
export class FileEngine extends Descriptor {
  #hasMetEnd = false;

  get canSeek(): boolean {
    return this.kind.offset !== null;
  }

  get appends(): boolean {
    return this.request.mode.access === "a" || this.kind.kernelAppends;
  }

  /** Whether the file can seek, or will once an asynchronous open has finished. */
  get willSeek(): boolean {
    if (this.fd >= 0) return this.canSeek;
    try {
      return fs.statSync(this.request.absolutePath as string).isFile();
    } catch {
      return true;
    }
  }

  get isTerminal(): boolean {
    return this.fd >= 0 && this.kind.isTerminal;
  }

  /** What a stream with this `prototype` offers, where `run` drives this engine. */
  capabilities(prototype: object, run: <T>(task: FileTask<T>) => Awaitable<T>, output?: OutputControl): Capabilities {
    const { maxLineLength, sparesOffset } = this.request.usage;
    return {
      prototype,
      stack: { openFlag: this.openFlag, maxLineLength, sharesSource: sparesOffset },
      sizeHints: {
        bytesLeft: () =>
          this.isClassified ? Math.max(0, this.kind.status.size - (this.kind.offset?.guess ?? Infinity)) : 0,
        hasMetEnd: () => this.#hasMetEnd,
      },
      randomAccess: {
        appends: () => (this.fd < 0 ? this.request.mode.access === "a" : this.appends),
        readAt: (offset, byteCount) => run(this.readAt(offset, byteCount)),
      },
      output,
    };
  }

  /** Whoever gets the descriptor may move its offset. */
  fileno(): number {
    const { offset } = this.opened().kind;
    if (offset) offset.isShared = true;
    return this.fd;
  }

  *readinto(target: unknown): FileTask<number | null> {
    const bytes = asBytes(target, "the target");
    if (!this.opened().request.mode.reads) throw notReadable(this.label);
    if (bytes.length === 0) return 0;
    const { offset } = this.kind;
    for (let failures = 0; ; failures++) {
      try {
        const count = (yield (calls) => calls.read(this.transferFd, bytes, offset?.explicit ?? null)) as number;
        offset?.advance(count);
        this.#hasMetEnd = count < bytes.length && offset?.guess === this.kind.status.size;
        return count;
      } catch (error) {
        // Windows reports the end of a pipe as an error.
        if (codeOf(error) === "EOF") return 0;
        if (!(yield* this.#mayRetry(error, "read", failures))) return null;
      }
    }
  }

  /** A blocking write goes on until all is out, as the kernel's would. A failure on the way is left for the next call. */
  *write(data: unknown): FileTask<number | null> {
    const bytes = asBytes(data, "the data");
    this.#assertWritable();
    const { offset, kernelAppends } = this.kind;
    if (offset && !kernelAppends && this.appends) yield* this.seek(0, 2);
    let written = 0;
    try {
      for (let failures = 0; written < bytes.length; ) {
        const rest = written === 0 ? bytes : bytes.subarray(written);
        const position = kernelAppends ? null : (offset?.explicit ?? null);
        try {
          const count = (yield (calls) => calls.write(this.transferFd, rest, position)) as number;
          if (count === 0) break;
          written += count;
          failures = 0;
          if (kernelAppends) offset?.noteAppend();
          else offset?.advance(count);
        } catch (error) {
          if (!(yield* this.#mayRetry(error, "write", failures++))) return written || null;
        }
      }
    } catch (error) {
      if (written === 0) throw error;
    }
    return written;
  }

  /** A plain seek from the start, which takes no system call. */
  trySeek(target: unknown, whence: unknown): number | undefined {
    const isPlain = (whence === 0 || whence === undefined) && Number.isSafeInteger(target) && (target as number) > 0;
    return isPlain && !this.closed && this.isClassified && this.canSeek ? this.#moveTo(target as number) : undefined;
  }

  *seek(distance: unknown, whence: unknown): FileTask<number> {
    const origin = asWhence(whence);
    const offset = this.#offset();
    const position = origin === 1 ? offset.current : 0;
    if (origin === 1 && offset.isLost && offset.explicit === null) {
      offset.foundAt((yield* this.stat()).size);
      return yield* this.seek(distance, whence);
    }
    if (origin === 1 && distance === 0) return position;
    const target = seekTarget(this.request, distance, origin, position, origin === 2 ? (yield* this.stat()).size : 0);
    return this.#moveTo(target);
  }

  *truncate(size: unknown): FileTask<number> {
    const given = size === undefined || size === null ? null : asInteger(size, "size");
    this.#assertWritable();
    this.#offset();
    const length = given ?? (yield* this.seek(0, 1));
    if (length < 0) throw osError("EINVAL", "truncate", `${this.label} to ${length} bytes`, this.request.pathText);
    yield* this.#translating(syscall("ftruncate", this.fd, length));
    return length;
  }

  *stat(): FileTask<Stats> {
    return yield* this.#translating(syscall("fstat", this.opened().fd));
  }

  *sync(): FileTask<void> {
    yield* this.#translating(syscall("fsync", this.opened().fd));
  }

  override *close(): FileTask<void> {
    try {
      const { sparesOffset, isLazy } = this.request.usage;
      const isHandedBack = sparesOffset || (!this.request.closefd && !isLazy);
      if (isHandedBack && this.isClassified && !this.closed) yield* this.#translating(this.#catchUp());
    } finally {
      yield* super.close();
    }
  }

  /** See `RandomAccess.readAt`. */
  *readAt(position: number, byteCount: number): FileTask<Uint8Array | null> {
    const { mode, opener, absolutePath } = this.opened().request;
    if (!this.canSeek) return null;
    if (mode.reads) return yield* this.#translating(readRange(this.fd, position, byteCount));
    const path = process.platform === "linux" ? `/proc/self/fd/${this.fd}` : opener ? null : absolutePath;
    if (path === null || !this.kind.status.isFile()) return null;
    let fd: number;
    try {
      fd = yield* syscall("open", path, fs.constants.O_RDONLY, 0);
    } catch {
      // The right to append to a file does not bring the right to read it.
      return null;
    }
    try {
      return yield* this.#translating(readRange(fd, position, byteCount));
    } finally {
      yield* syscall("close", fd);
    }
  }

  /** Brings the kernel's offset forward to the position, in the only way there is: by reading. */
  *#catchUp(): FileTask<void> {
    const { offset, status } = this.kind;
    let behind = offset?.explicit && status.isFile() ? offset.explicit - offset.kernelOffset : 0;
    if (behind <= 0 || (behind > FARTHEST_CATCH_UP && !this.request.usage.sparesOffset)) return;
    const room = allocateForReading(Math.min(behind, 1 << 20));
    try {
      while (behind > 0) {
        behind -= (yield* ask((calls: Syscalls) => calls.read(this.fd, room.subarray(0, behind), null))) || Infinity;
      }
    } catch (error) {
      // The descriptor is only for writing, and cannot be moved.
      if (codeOf(error) !== "EBADF") throw error;
    }
  }

  #moveTo(position: number): number {
    const offset = this.#offset();
    if (this.namesPositions) offset.explicit = position;
    else offset.moveTo(position);
    return position;
  }

  #assertWritable(): void {
    if (!this.opened().request.mode.writes) throw notWritable(this.label);
  }

  #offset(): FileOffset {
    const { offset } = this.opened().kind;
    if (offset === null) throw notSeekable(this.label);
    return offset;
  }

  /** Throws unless `error` only says "not yet". Then waits, if this file is one that blocks, and tells whether it is. */
  *#mayRetry(error: unknown, side: Side, failures: number): FileTask<boolean> {
    const code = codeOf(error);
    if (code === "EINTR") return true;
    if (code !== "EAGAIN") throw this.failure(error);
    if (this.request.blocking) yield (calls) => calls.pause(side, failures);
    return this.request.blocking;
  }

  *#translating<T>(task: FileTask<T>): FileTask<T> {
    try {
      return yield* task;
    } catch (error) {
      throw this.failure(error);
    }
  }
}

function* readRange(fd: number, position: number, byteCount: number): FileTask<Uint8Array> {
  const bytes = new Uint8Array(byteCount);
  let filled = 0;
  for (let count = 1; count > 0 && filled < byteCount; filled += count) {
    count = yield* ask((calls: Syscalls) => calls.read(fd, bytes.subarray(filled), position + filled));
  }
  return bytes.subarray(0, filled);
}
