import { UnsupportedOperation, ValueError } from "../errors.js";
import { asBoolean, asCount, hasMethod } from "../support/arguments.js";
import {
  type Capabilities,
  capabilitiesOf,
  type Gate,
  newGate,
  type OpenFlag,
  type StackLink,
} from "./capabilities.js";
import type { LinePlan, LineSource } from "./line-source.js";
import { closedError, labelOf, notReadable, notSeekable, notWritable, unsupported } from "./messages.js";
import { canRead, canSeek, canWrite } from "./stream-kind.js";
import { ask, bothOf, immediately, type Task } from "./task.js";
import { keepingPosition, seekAndRead, seekInner } from "./transfer.js";
import type { AsyncByteStream, FileStatus, LayerOptions, LineOptions, TextPosition } from "./types.js";

export const DEFAULT_MAX_LINE_LENGTH: number = 2 ** 28;

/** Stands in for the stream under one that is in memory. */
export const MEMORY: AsyncByteStream = {};

/** For each stack, the first failure to flush in a layer's `close`. Output is missing then, though a later `close` succeeds. */
export const closeFailures: WeakMap<OpenFlag, { error: unknown }> = new WeakMap();

export function asMaxLineLength(value: unknown): number {
  if (value === undefined) return DEFAULT_MAX_LINE_LENGTH;
  return value === Infinity ? Infinity : asCount(value, "maxLineLength", 1);
}

/**
 * The state of one stream and the logic of its calls, apart from the public object and free of I/O.
 *
 * Each `try…` method is a fast path: it answers from memory, or returns `undefined` and changes nothing, and it never
 * throws. The task of the same name checks the arguments and does the rest.
 */
export abstract class StreamEngine<T extends string | Uint8Array = string | Uint8Array> {
  readonly inner: AsyncByteStream;
  /** What `inner` offers. */
  readonly below: Capabilities;
  readonly canRead: boolean;
  readonly canWrite: boolean;
  readonly maxLineLength: number;
  readonly gate: Gate = newGate();
  /** Differs from `gate` only where a write may run while a read waits. */
  readonly writeGate: Gate = this.gate;
  readonly openFlag: OpenFlag;
  status: "open" | "closed" | "detached" = "open";
  readonly #closeInner: boolean;
  #canSeek: boolean | undefined;

  constructor(inner: AsyncByteStream, options: LayerOptions, reads = canRead(inner), writes = canWrite(inner)) {
    this.inner = inner;
    this.below = capabilitiesOf(inner);
    this.openFlag = this.below.stack?.openFlag ?? { allOpen: inner === MEMORY };
    this.canRead = reads;
    this.canWrite = writes;
    this.#closeInner = asBoolean(options.closeInner, "closeInner", true);
    this.maxLineLength = asMaxLineLength(options.maxLineLength);
  }

  abstract tryRead(size: unknown): T | undefined;
  abstract read(size: unknown): Task<T>;
  abstract tryReadline(size: unknown): T | undefined;
  abstract readline(size: unknown): Task<T>;
  abstract readlines(hint: unknown): Task<T[]>;
  abstract lines(options: LineOptions | undefined): LineSource<T>;
  abstract tryWrite(data: unknown): number | undefined;
  abstract write(data: unknown): Task<number>;
  abstract tryTell(): TextPosition | undefined;
  abstract tell(): Task<TextPosition>;
  abstract seek(offset: unknown, whence: unknown): Task<TextPosition>;
  abstract truncate(size: unknown): Task<number>;

  /** Frees the buffers, and so turns off the fast paths. */
  protected abstract release(): void;

  /** Whether this layer holds accepted output that the stream under it has not got. */
  get holdsOutput(): boolean {
    return false;
  }

  get label(): string {
    return labelOf(this.inner);
  }

  get innerOrNull(): AsyncByteStream | null {
    return this.status === "detached" ? null : this.inner;
  }

  get mode(): string | undefined {
    return this.attached().inner.mode;
  }

  /** Asked late, so that making a standard stream does no I/O. */
  get canSeek(): boolean {
    this.#canSeek ??= this.inner === MEMORY || canSeek(this.inner);
    return this.#canSeek;
  }

  get appends(): boolean {
    const { inner, below } = this;
    return below.randomAccess?.appends() ?? (typeof inner.mode === "string" && inner.mode.startsWith("a"));
  }

  get sharesSource(): boolean {
    return !this.#closeInner || this.below.stack?.sharesSource === true;
  }

  get stackLink(): StackLink {
    const { label, isCompressed, remote } = this.below.stack ?? {};
    return { label, isCompressed, remote, openFlag: this.openFlag, sharesSource: this.sharesSource };
  }

  get closed(): boolean {
    if (this.openFlag.allOpen) return false;
    return this.status === "open" ? this.inner.closed === true : this.attached().status === "closed";
  }

  /** Whether a fast path may run. */
  get isIdle(): boolean {
    return !this.gate.busy && (this.openFlag.allOpen || (this.status === "open" && this.inner.closed !== true));
  }

  /** The same for a write. One that follows a failure takes the slow path, so that disposal learns of it. */
  get takesFastWrites(): boolean {
    return this.isIdle && this.gate.failure === null;
  }

  /** This engine, unless it is detached. */
  attached(): this {
    if (this.status !== "detached") return this;
    throw new ValueError(`cannot use this layer over ${this.label}: it is detached`, "ERR_STREAM_DETACHED");
  }

  /** This engine, unless it is closed or detached. */
  opened(): this {
    if (this.closed) throw closedError(this.label);
    return this;
  }

  assertReadable(): void {
    if (!this.opened().canRead) throw notReadable(this.label);
  }

  assertWritable(): void {
    if (!this.opened().canWrite) throw notWritable(this.label);
  }

  assertSeekable(): void {
    if (!this.opened().canSeek) throw notSeekable(this.label);
  }

  /** Whether `plan` finds its lines by seeking. Throws if this stream cannot serve that. */
  protected seeksFor({ reverse, range }: LinePlan<unknown>): boolean {
    if (reverse || range) this.assertSeekable();
    return reverse || range !== null;
  }

  fileno(): number {
    const descriptor = this.opened().inner.fileno?.();
    if (descriptor === undefined) throw unsupported(this.label, "fileno");
    return descriptor;
  }

  isatty(): boolean {
    return this.opened().inner.isatty?.() ?? false;
  }

  *flush(final = false): Task<void> {
    yield* this.opened().drain(final);
    yield (port) => port.flush();
  }

  /** Ends the writing direction of the stream underneath. */
  *closeWrite(): Task<void> {
    this.assertWritable();
    if (!hasMethod(this.inner, "closeWrite")) throw unsupported(this.label, "closeWrite");
    yield* this.flush(true);
    yield (port) => port.call("closeWrite");
  }

  /** Gets all output out of a stream that its user may never close. The stream stays usable. */
  *settle(): Task<void> {
    if (this.status !== "open") return;
    if (!this.inner.closed) {
      if (this.canWrite) yield* this.flush(true);
    } else if (this.holdsOutput) {
      throw new ValueError(
        `${this.label} was closed while a layer over it held output: close the outermost layer instead`,
        "ERR_STREAM_CLOSED",
      );
    }
  }

  *stat(): Task<FileStatus> {
    yield* this.flush();
    return (yield (port) => port.invoke("stat", [])) as FileStatus;
  }

  *sync(): Task<void> {
    yield* this.flush();
    yield (port) => port.invoke("sync", []);
  }

  /** The stream is closed afterwards, also if this throws. */
  *close(): Task<void> {
    if (this.attached().status === "open") yield* bothOf(this.#beforeClose(), this.#shut());
  }

  *detach(): Task<void> {
    yield* this.flush(true);
    if (!(yield* this.handBack())) {
      throw new UnsupportedOperation(
        `cannot detach from ${this.label}: it cannot take back what was read ahead. Read that first, or go on with this layer`,
      );
    }
    this.status = "detached";
    this.openFlag.allOpen = false;
    this.release();
  }

  /** Up to `byteCount` bytes of the stream underneath, read without moving it; `null` if that is impossible. */
  *readInnerAt(offset: number, byteCount: number): Task<Uint8Array | null> {
    if (this.below.randomAccess)
      return yield* ask((port) => port.below.randomAccess?.readAt(offset, byteCount) ?? null);
    if (!this.canSeek || !canRead(this.inner)) return null;
    return yield* keepingPosition(this, seekAndRead(this, offset, byteCount));
  }

  /** Passes on what is queued. With `final`, also ends the output properly, as if nothing were to follow. */
  protected *drain(_final: boolean): Task<void> {}

  /** Returns read-ahead to the stream underneath, and tells whether that was possible. */
  protected handBack(): Task<boolean> {
    return immediately(() => true);
  }

  /** Makes `bytes` the next that the stream underneath gives, by `seek` if `bySeek`, and otherwise by `unread`. */
  protected *returnToInner(bytes: Uint8Array, bySeek: boolean): Task<boolean> {
    if (bytes.length === 0 && !(yield* ask((port) => port.hasAbandonedRead()))) return true;
    if (bySeek) yield* seekInner(this, -bytes.length, 1);
    else if (hasMethod(this.inner, "unread")) yield (port) => port.unread(bytes);
    else return false;
    return true;
  }

  *#beforeClose(): Task<void> {
    try {
      yield* this.settle();
    } catch (error) {
      if (!closeFailures.has(this.openFlag)) closeFailures.set(this.openFlag, { error });
      throw error;
    }
    if (this.sharesSource && !this.inner.closed) yield* this.handBack();
  }

  *#shut(): Task<void> {
    this.status = "closed";
    this.openFlag.allOpen = false;
    this.release();
    if (this.#closeInner && !this.inner.closed) yield (port) => port.close();
  }
}
