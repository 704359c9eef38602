import type { Stats } from "node:fs";
import type { OpenFlag } from "../../engine/capabilities.js";
import { closedError } from "../../engine/messages.js";
import { fs } from "../../host/builtins.js";
import { type Cleanup, reportLoss, unwatch, watch } from "../../host/cleanup.js";
import { codeOf, osError, translated } from "../../host/os-errors.js";
import { traceOpening, warnOfUnclosedFile } from "../../host/warnings.js";
import { type NonBlocking, nonBlocking } from "./non-blocking.js";
import { describeDescriptor, FileOffset } from "./offset.js";
import { publishOpening } from "./open-event.js";
import { makeParents } from "./parents.js";
import { asDescriptor, type FileRequest } from "./request.js";
import { type FileTask, syscall } from "./syscalls.js";

/** What a descriptor turned out to be. */
interface Kind {
  /** As it was when the file was opened. */
  status: Stats;
  isTerminal: boolean;
  /** `null` where the file cannot seek. */
  offset: FileOffset | null;
  /** Whether the kernel sends every write to the end. */
  kernelAppends: boolean;
}

/** The life of a descriptor, from opening to closing. It is apart from the public object, and so can outlive it. */
export class Descriptor implements Cleanup {
  readonly request: FileRequest;
  /** -1 until it is open. */
  fd = -1;
  closed = false;
  readonly openFlag: OpenFlag = { allOpen: true };
  readonly #isAsynchronous: boolean;
  readonly #mustNotBlock: boolean;
  readonly #opening = traceOpening();
  #kind: Kind | null = null;
  #nonBlocking: NonBlocking | null = null;
  #openFailure: { error: unknown } | null = null;

  constructor(request: FileRequest, isAsynchronous: boolean) {
    this.request = request;
    this.#isAsynchronous = isAsynchronous;
    this.#mustNotBlock = isAsynchronous || !request.blocking;
    if (typeof request.file === "number") this.fd = request.file;
  }

  get label(): string {
    return this.request.label;
  }

  get kind(): Kind {
    return this.#kind ?? this.#classifyNow();
  }

  /** Whether reads leave the kernel's offset alone from the start. */
  protected get namesPositions(): boolean {
    const { sparesOffset = false, readsAhead = false } = this.request.usage;
    return (sparesOffset && this.request.mode.reads) || (readsAhead && this.#isAsynchronous);
  }

  get isClassified(): boolean {
    return this.#kind !== null;
  }

  /** The descriptor to read and write. */
  get transferFd(): number {
    const { offset, status } = this.kind;
    if (offset !== null || !this.#mustNotBlock) return this.fd;
    this.#nonBlocking ??= nonBlocking(this.fd, status, this.request);
    return this.#nonBlocking.fd;
  }

  /** This file, unless it is closed. */
  opened(): this {
    if (this.closed) throw this.#openFailure ? this.#openFailure.error : closedError(this.label);
    return this;
  }

  /** Our error for one that Node threw. */
  failure(error: unknown): unknown {
    return translated(error, this.label, this.request.pathText);
  }

  /** From its success on, the descriptor is closed even if `owner` is dropped. A failure leaks nothing. */
  *open(owner: object): FileTask<void> {
    const { file, closefd, createParents, usage } = this.request;
    publishOpening(this.request);
    try {
      if (usage.lend) this.fd = usage.lend(this);
      else if (typeof file !== "number") {
        try {
          this.fd = yield* this.#openPath(file);
        } catch (error) {
          if (!createParents || codeOf(error) !== "ENOENT") throw error;
          yield* makeParents(file);
          this.fd = yield* this.#openPath(file);
        }
      }
      const status = (yield (calls) => calls.call("fstat", [this.fd])) as Stats;
      if (status.isDirectory()) throw osError("EISDIR", "open", this.label, this.request.pathText);
      this.#classify(status);
    } catch (error) {
      this.#openFailure = { error: this.failure(error) };
      this.abandon();
      throw this.#openFailure.error;
    }
    if (closefd || this.#mustNotBlock) watch(owner, this);
  }

  *close(): FileTask<void> {
    try {
      if (this.#release() && this.request.ownsDescriptor) yield* syscall("close", this.fd);
    } catch (error) {
      throw this.failure(error);
    }
  }

  /** Undoes `open` after a failure: a descriptor that the user gave stays theirs. */
  abandon(): void {
    const { file, ownsDescriptor } = this.request;
    try {
      if (this.#release() && typeof file !== "number" && ownsDescriptor && this.fd >= 0) fs.closeSync(this.fd);
    } catch {
      // The failure that led here is the one to report.
    }
  }

  onCollected(): void {
    if (!this.#release() || !this.request.ownsDescriptor) return;
    warnOfUnclosedFile(this.label, this.#opening);
    try {
      // If the user has closed the descriptor, its number may now belong to another file.
      const [now, then] = [fs.fstatSync(this.fd), this.kind.status];
      if (now.ino === then.ino && now.dev === then.dev) fs.closeSync(this.fd);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).syscall === "close") reportLoss(this.label, this.failure(error));
    }
  }

  *#openPath(path: string | Uint8Array): FileTask<number> {
    const { opener, flags, permissions } = this.request;
    if (opener === null) return yield* syscall("open", path, flags, permissions);
    return asDescriptor(yield () => opener(path as string, flags), "the result of opener");
  }

  /** Marks the file as closed, and tells whether the descriptor is still to be dealt with. */
  #release(): boolean {
    if (this.closed) return false;
    this.closed = true;
    this.openFlag.allOpen = false;
    unwatch(this);
    return !this.#nonBlocking?.release();
  }

  #classifyNow(): Kind {
    try {
      return this.#classify(fs.fstatSync(this.fd));
    } catch (error) {
      throw this.failure(error);
    }
  }

  #classify(status: Stats): Kind {
    const { file, opener, mode } = this.request;
    const isInherited = typeof file === "number" || opener !== null;
    const isFile = status.isFile();
    const isTerminal = !isFile && status.isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(this.fd);
    const canSeek = isFile || !(isTerminal || status.isFIFO() || status.isSocket());
    const offset = canSeek ? new FileOffset(this.fd, isInherited) : null;
    const kernelAppends = isInherited
      ? canSeek && ((describeDescriptor(this.fd)?.flags ?? 0) & fs.constants.O_APPEND) !== 0
      : mode.access === "a";
    if (mode.access === "a" || (kernelAppends && !mode.reads)) offset?.moveTo(status.size);
    else if (offset && isFile && this.namesPositions) offset.explicit = offset.current;
    this.#kind = { status, isTerminal, offset, kernelAppends };
    return this.#kind;
  }
}
