import type { Stats } from "node:fs";
import type { Capabilities, OutputControl } from "../../engine/capabilities.js";
import { asWhence, notReadable, notSeekable, notWritable, seekTarget } from "../../engine/messages.js";
import type { Side } from "../../engine/port.js";
import type { Awaitable } from "../../engine/types.js";
import { UnsupportedOperation } from "../../errors.js";
import { fs } from "../../host/builtins.js";
import { codeOf, osError } from "../../host/os-errors.js";
import { isPipeEnd, mayLackTruncateRight } from "../../host/platform.js";
import { asBytes, asInteger } from "../../support/arguments.js";
import { passOver, positionByReading, readRange, sizeByReading } from "./by-reading.js";
import { Descriptor } from "./descriptor.js";
import type { FileOffset } from "./offset.js";
import { reopen } from "./reopen.js";
import { attempt, type FileTask, syscall } from "./syscalls.js";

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

  *readinto(target: unknown): FileTask<number | null> {
    const bytes = asBytes(target, "the target");
    if (!this.opened().request.mode.reads) throw notReadable(this.label);
    if (bytes.length === 0) return 0;
    const { offset, mayWait } = this.kind;
    if (offset?.explicit === null && this.#needsPosition(offset)) yield* this.#findPosition();
    for (let failures = 0; ; failures++) {
      try {
        const count = (yield (calls) =>
          mayWait ? this.channel.read(calls, bytes) : calls.read(this.fd, bytes, offset?.explicit ?? null)) as number;
        offset?.advance(count);
        this.#hasMetEnd = count < bytes.length && offset?.guess === this.kind.status.size;
        return count;
      } catch (error) {
        if (isPipeEnd(codeOf(error))) return 0;
        if (!(yield* this.#mayRetry(error, "read", failures))) return null;
      }
    }
  }

  /** A blocking write goes on until all is out, as the kernel's would. A failure on the way is left for the next call. */
  *write(data: unknown): FileTask<number | null> {
    const bytes = asBytes(data, "the data");
    this.#assertWritable();
    const { offset, kernelAppends, mayWait } = this.kind;
    if (offset && !kernelAppends && this.appends) yield* this.seek(0, 2);
    else if (offset?.overshoot) yield* this.#findPosition();
    let written = 0;
    try {
      for (let failures = 0; written < bytes.length; ) {
        const rest = written === 0 ? bytes : bytes.subarray(written);
        const position = kernelAppends ? null : (offset?.explicit ?? null);
        try {
          const count = (yield (calls) =>
            mayWait ? this.channel.write(calls, rest) : calls.write(this.fd, rest, position)) as number;
          if (count === 0) break;
          written += count;
          failures = 0;
          if (kernelAppends) offset?.noteAppend();
          else offset?.advance(count);
          if (offset && position !== null) offset.isAtEnd = false;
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
    const offset = isPlain && !this.closed && this.isClassified ? this.kind.offset : null;
    return offset && !offset.isShared ? this.#moveTo(target as number, offset.kernelOffset) : undefined;
  }

  *seek(distance: unknown, whence: unknown): FileTask<number> {
    const origin = asWhence(whence);
    const offset = this.#offset();
    const { kernelOffset } = offset;
    // The reason may be that somebody has closed the descriptor.
    if (kernelOffset === null && offset.isShared) yield* this.stat();
    const position = origin === 1 ? (offset.explicit ?? kernelOffset ?? (yield* this.#findPosition())) : 0;
    if (origin === 1 && distance === 0) return position;
    const target = seekTarget(this.request, distance, origin, position, origin === 2 ? yield* this.#size() : 0);
    return this.#moveTo(target, kernelOffset);
  }

  *truncate(size: unknown): FileTask<number> {
    const given = size === undefined || size === null ? null : asInteger(size, "size");
    this.#assertWritable();
    const offset = this.#offset();
    // A position that only the content shows must be found while that is there.
    const isUnknown = (offset.explicit ?? offset.kernelOffset) === null;
    const position = given === null || isUnknown ? yield* this.seek(0, 1) : 0;
    const length = given ?? position;
    if (length < 0) throw osError("EINVAL", "truncate", `${this.label} to ${length} bytes`, this.request.pathText);
    yield* this.#translating(this.#resize(length));
    if (length !== position) {
      if (isUnknown) offset.explicit = position;
      offset.isAtEnd = false;
    }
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
    const { mode, isInherited } = this.opened().request;
    if (!this.canSeek) return null;
    const readFrom = (fd: number): FileTask<Uint8Array> => this.#translating(readRange(fd, position, byteCount));
    if (mode.reads) return yield* readFrom(this.fd);
    const { status } = this.kind;
    if (!status.isFile() && !status.isBlockDevice()) return null;
    const bytes = isInherited ? yield* attempt(readFrom(this.fd)) : null;
    // The right to append to a file does not bring the right to read it, so this may give `null`.
    return bytes ?? (yield* this.#translating(this.#withSecondDescriptor(fs.constants.O_RDONLY, readFrom)));
  }

  *#withSecondDescriptor<T>(access: number, use: (fd: number) => FileTask<T>): FileTask<T | null> {
    const fd = yield* reopen(this.fd, this.request.absolutePath, access);
    if (fd === null) return null;
    try {
      return yield* use(fd);
    } finally {
      yield* syscall("close", fd);
    }
  }

  *#resize(length: number): FileTask<void> {
    const resize = (fd: number): FileTask<void> => syscall("ftruncate", fd, length);
    try {
      yield* resize(this.fd);
    } catch (error) {
      if (!mayLackTruncateRight(codeOf(error))) throw error;
      if ((yield* this.#withSecondDescriptor(fs.constants.O_WRONLY, resize)) === null) throw error;
    }
  }

  *#size(): FileTask<number> {
    if (!this.kind.status.isBlockDevice()) return (yield* this.stat()).size;
    const size = yield* sizeByReading((position) => this.readAt(position, 1));
    if (size === null)
      throw new UnsupportedOperation(`cannot find the end of ${this.label} without reading it: add "+"`);
    return size;
  }

  /** The position, where the system does not tell it. */
  *#findPosition(): FileTask<number> {
    const offset = this.#offset();
    const { status } = this.kind;
    const { mode, usage } = this.request;
    // Such a device has no positions, only a count.
    if (status.isCharacterDevice()) return offset.guess;
    if (offset.isAtEnd) offset.foundAt((yield* this.stat()).size);
    else if (!mode.reads || !status.isFile() || usage.sparesOffset) throw unknownPosition(this.label);
    else offset.moveTo(yield* this.#translating(positionByReading(this.fd, offset)), null);
    return offset.guess;
  }

  /** Brings the kernel's offset forward to the position, in the only way there is: by reading. */
  *#catchUp(): FileTask<void> {
    const { offset, status } = this.kind;
    if (!offset?.explicit || !status.isFile()) return;
    // From an unknown place, only the end can be reached.
    const from = offset.kernelOffset ?? ((yield* attempt(this.stat()))?.size === offset.explicit ? 0 : Infinity);
    const behind = offset.explicit - from;
    if (behind <= 0 || (behind > FARTHEST_CATCH_UP && !this.request.usage.sparesOffset)) return;
    try {
      yield* passOver(this.fd, behind);
    } catch (error) {
      // The descriptor is only for writing, and cannot be moved.
      if (codeOf(error) !== "EBADF") throw error;
    }
  }

  #moveTo(position: number, kernelOffset: number | null): number {
    this.#offset().moveTo(position, this.namesPositions ? null : kernelOffset);
    return position;
  }

  /** Whether a read from the kernel's offset would be wrong: that has run ahead, or must stay where it is. */
  #needsPosition({ overshoot }: FileOffset): boolean {
    return overshoot > 0 || (this.namesPositions && this.kind.status.isFile());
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
    if (isPipeEnd(code)) throw osError("EPIPE", side, this.label, this.request.pathText, error as Error);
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

function unknownPosition(label: string): UnsupportedOperation {
  return new UnsupportedOperation(
    `cannot learn where ${label} stands, since this runtime does not tell: open the file by its path instead`,
  );
}
