import type { Stats } from "node:fs";
import type { OpenFlag } from "../../engine/capabilities.js";
import { closedError } from "../../engine/messages.js";
import { fs } from "../../host/builtins.js";
import { type Cleanup, reportLoss, unwatch, watch } from "../../host/cleanup.js";
import { codeOf, osError, translated } from "../../host/os-errors.js";
import { hasExactIdentity, identityOf, isPipe, mayOpenNonBlocking, runsOnLibuv } from "../../host/platform.js";
import { traceOpening, warnOfUnclosedFile } from "../../host/warnings.js";
import { Channel } from "./channel/channel.js";
import { chooseChannel } from "./channel/choose.js";
import { classify, type Kind } from "./kind.js";
import { awaitWriter, openWithoutBlocking } from "./named-pipe.js";
import { publishOpening } from "./open-event.js";
import { makeParents } from "./parents.js";
import { asDescriptor, type FileRequest } from "./request.js";
import { type FileTask, syscall } from "./syscalls.js";

/** The life of a descriptor, from opening to closing. It is apart from the public object, and so can outlive it. */
export class Descriptor implements Cleanup {
  readonly request: FileRequest;
  /** -1 until it is open. */
  fd = -1;
  closed = false;
  readonly openFlag: OpenFlag = { allOpen: true };
  readonly #isAsynchronous: boolean;
  readonly #opening = traceOpening();
  #kind: Kind | null = null;
  #channel: Channel | null = null;
  /** Noted once the user knows the descriptor, and so could close it. */
  #identity: string | null = null;
  #openFailure: { error: unknown } | null = null;

  constructor(request: FileRequest, isAsynchronous: boolean) {
    this.request = request;
    this.#isAsynchronous = isAsynchronous;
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

  /** The way to a pipe, a socket or a terminal. */
  get channel(): Channel {
    this.#channel ??= chooseChannel(this.fd, this.kind, this.request, this.#isAsynchronous);
    return this.#channel;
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
  *open(owner: object, isAbortable = false): FileTask<void> {
    const { file, closefd, createParents, usage } = this.request;
    const isNonBlocking = this.#opensNonBlocking(isAbortable);
    publishOpening(this.request);
    try {
      if (usage.lend) this.fd = usage.lend(this);
      else if (typeof file !== "number") {
        try {
          this.fd = yield* this.#openPath(file, isNonBlocking);
        } catch (error) {
          if (!createParents || codeOf(error) !== "ENOENT") throw error;
          yield* makeParents(file);
          this.fd = yield* this.#openPath(file, isNonBlocking);
        }
      }
      const status = (yield (calls) => calls.call("fstat", [this.fd])) as Stats;
      if (status.isDirectory()) throw osError("EISDIR", "open", this.label, this.request.pathText);
      if (this.#classify(status).mayWait && isNonBlocking) yield* this.#connect(status);
    } catch (error) {
      this.#openFailure = { error: this.failure(error) };
      this.abandon();
      throw this.#openFailure.error;
    }
    if (closefd || this.#isAsynchronous || !this.request.blocking) watch(owner, this);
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
      const isOurs = this.#identity === null || this.#identity === identityOf(fs.fstatSync(this.fd, { bigint: true }));
      if (isOurs) fs.closeSync(this.fd);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).syscall === "close") reportLoss(this.label, this.failure(error));
    }
  }

  /** Whoever gets the descriptor may move its offset. */
  fileno(): number {
    const { offset, status } = this.opened().kind;
    if (offset) offset.isShared = true;
    this.#noteIdentity(status);
    return this.fd;
  }

  #opensNonBlocking(isAbortable: boolean): boolean {
    const { opener, blocking, pathText, mode } = this.request;
    if (blocking && !this.#isAsynchronous) return false;
    // Only on libuv does `awaitWriter` notice a writer that sends nothing, and only there are threads scarce.
    if (blocking && !runsOnLibuv && !mode.writes && !isAbortable) return false;
    return opener === null && pathText !== undefined && mayOpenNonBlocking(pathText);
  }

  /** Does the waiting that a non-blocking `open` has left out. */
  *#connect(status: Stats): FileTask<void> {
    const early =
      isPipe(status) && this.request.blocking && !this.request.mode.writes ? yield* awaitWriter(this) : null;
    this.#channel = new Channel(this.fd);
    if (early) this.#channel.unread.append(early);
  }

  *#openPath(path: string | Uint8Array, isNonBlocking: boolean): FileTask<number> {
    const { opener, flags, permissions, blocking } = this.request;
    if (blocking && isNonBlocking) return yield* openWithoutBlocking(path, this.request);
    if (opener === null) return yield* syscall("open", path, flags, permissions);
    return asDescriptor(yield () => opener(path as string, flags), "the result of opener");
  }

  /** Marks the file as closed, and tells whether the descriptor is still to be dealt with. */
  #release(): boolean {
    if (this.closed) return false;
    this.closed = true;
    this.openFlag.allOpen = false;
    unwatch(this);
    return !this.#channel?.release();
  }

  #classifyNow(): Kind {
    try {
      return this.#classify(fs.fstatSync(this.fd));
    } catch (error) {
      throw this.failure(error);
    }
  }

  #classify(status: Stats): Kind {
    this.#kind = classify(this.fd, status, this.request, this.namesPositions);
    if (this.request.isInherited) this.#noteIdentity(status);
    return this.#kind;
  }

  #noteIdentity(status: Stats): void {
    this.#identity ??= identityOf(hasExactIdentity(status) ? status : fs.fstatSync(this.fd, { bigint: true }));
  }
}
