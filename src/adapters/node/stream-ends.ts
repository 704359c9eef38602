// The two ends of a Node stream, as `ChunkStream` needs them. What differs between kinds of streams is in `kinds.ts`.
import type { Duplex, Readable, Writable } from "node:stream";
import type { Awaitable } from "../../engine/types.js";
import { OSError } from "../../errors.js";
import { builtin } from "../../host/builtins.js";
import { codeOf, osError, translated } from "../../host/os-errors.js";
import { ChunkOutput, type ChunkSink } from "../chunk-output.js";
import type { ChunkSource } from "../chunk-stream.js";
import { Direction } from "../direction.js";
import { kindOfNodeStream } from "./kinds.js";
import type { PlainKind } from "./plain-kind.js";

/** Node's ways to say that a stream has gone without saying why. */
const VANISHED: unknown[] = [
  "ERR_STREAM_PREMATURE_CLOSE",
  "ERR_STREAM_DESTROYED",
  "ERR_STREAM_WRITE_AFTER_END",
  "ERR_HTTP2_INVALID_STREAM",
  "ECANCELED",
];

/** V8 keeps arrays up to this size on its heap. Giving one memory of its own costs more than a copy in Node's pool. */
const HEAP_ARRAY_BYTES = 64;

const hasCause = (error: unknown): boolean => Boolean(error) && !VANISHED.includes(codeOf(error));

/** How a stream has been handed to us. */
interface Terms {
  label: string;
  ownsStream: boolean;
  isSocket?: boolean;
}

/** One direction of a Node stream. It listens from the start, so that no failure is missed. */
abstract class NodeEnd {
  protected readonly direction = new Direction();
  protected readonly label: string;
  protected readonly ownsStream: boolean;
  /**
   * `null` once the stream has closed. A layer that may hold output is kept for its finalizer, and through us it would
   * keep the stream, whose listeners often lead back to that layer: then none of them could ever be collected.
   */
  protected kind: PlainKind<unknown> | null;
  #stopWatching: (() => void) | null = null;

  constructor(stream: Duplex, { label, ownsStream, isSocket = false }: Terms) {
    this.kind = kindOfNodeStream(stream, isSocket);
    this.label = label;
    this.ownsStream = ownsStream;
  }

  /** Node says that the direction is over. */
  protected abstract onOver(kind: PlainKind<unknown>, error: unknown): void;

  /** The last chance to learn something from the stream. */
  protected onClosed(_kind: PlainKind<unknown>): void {}

  protected watch(stream: Duplex, options: { readable: false } | { writable: false }): void {
    const letGo = (): void => {
      if (this.kind === null || !this.direction.isOver || !stream.destroyed) return;
      this.onClosed(this.kind);
      this.kind = this.#stopWatching = null;
    };
    const stop = builtin("node:stream").finished(stream, options, (error) => {
      if (this.kind) this.onOver(this.kind, error);
      letGo();
    });
    stream.on("close", letGo);
    this.#stopWatching = () => {
      stop();
      stream.off("close", letGo);
    };
  }

  protected cut(error: unknown): void {
    // Until its trace has been read, an error holds every object that was on the stack, the stream among them.
    for (const link of [error, Object(error).cause]) void Object(link).stack;
    this.direction.on("fail", error);
  }

  /** From now on the stream's errors are its owner's. */
  protected handBack(): void {
    this.#stopWatching?.();
    this.direction.on("release");
    this.kind = this.#stopWatching = null;
  }
}

/** The input of a Node stream. */
export class NodeSource extends NodeEnd implements ChunkSource {
  /** What the stream still held when it closed. */
  #leftovers: unknown[] | null = null;
  #hasThrown = false;
  readonly #sink: NodeSink | null;
  readonly #wake = (): void => this.direction.wake();

  /** `sink` is the other direction, if that is a socket's, whose output a failure of the input puts in doubt. */
  constructor(stream: Readable, terms: Terms, sink: NodeSink | null) {
    super(stream as Duplex, terms);
    this.#sink = sink;
    this.kind?.beginInput();
    this.watch(stream as Duplex, { writable: false });
    // This also keeps Node from discarding the output of a child process that has exited.
    stream.on("readable", this.#wake);
  }

  next(): Awaitable<IteratorResult<unknown>> {
    const value = this.kind ? this.#read(this.kind.stream) : (this.#leftovers?.shift() ?? null);
    if (value !== null) return { value, done: false };
    const { direction } = this;
    if (direction.state === "open") return direction.change().then(() => this.next());
    if (direction.state !== "cut") return { value: undefined, done: true };
    this.#hasThrown = true;
    throw direction.error;
  }

  async cancel(_isWaiting: boolean, signal: AbortSignal): Promise<void> {
    const { kind, direction } = this;
    const wasTold = this.#hasThrown;
    kind?.stream.off("readable", this.#wake);
    await kind?.stopInput(signal);
    // A reset after our end is the only sign that the peer has not taken all the output.
    const isReset = hasCause(direction.error) && "syscall" in Object(direction.error);
    if (isReset && !wasTold && this.#sink?.hasEndedAfterOutput) throw direction.error;
  }

  release(unconsumed: Uint8Array): void {
    const { kind } = this;
    this.handBack();
    if (kind === null) return;
    kind.stream.off("readable", this.#wake);
    kind.leaveInput();
    if (unconsumed.length > 0 && !kind.stream.readableEnded) kind.stream.unshift(Buffer.from(unconsumed));
  }

  protected onOver(kind: PlainKind<unknown>, error: unknown): void {
    if (hasCause(error)) this.cut(translated(error, this.label));
    else if (kind.isInputWhole() ?? !error) this.direction.on("end");
    else {
      const details = error ? { code: codeOf(error), cause: error } : { code: "ECONNRESET" };
      this.cut(new OSError(`${this.label} was closed before its end: the data is incomplete`, details));
    }
  }

  protected override onClosed({ stream }: PlainKind<unknown>): void {
    this.#leftovers = [];
    for (let chunk = stream.read(); chunk !== null; chunk = stream.read()) this.#leftovers.push(chunk);
  }

  #read(stream: Readable): unknown {
    const chunk: unknown = stream.read();
    if (this.ownsStream || stream.destroyed || !(chunk instanceof Uint8Array) || chunk.length < 2) return chunk;
    // An emptied stream may end, and then takes no read-ahead back. So it keeps the last byte until that is needed,
    // unless a "data" listener would see that byte twice.
    if (stream.listenerCount("data") > 0) return chunk;
    stream.unshift(chunk.subarray(-1));
    return chunk.subarray(0, -1);
  }
}

/** The output of a Node stream. */
export class NodeSink extends NodeEnd implements ChunkSink {
  /** The bytes of the writes that have been confirmed. */
  #byteCount = 0;
  readonly #isOnlyEnd: boolean;
  /** Middleware replaces `write` with functions that drop the callback. All that they promise is what `pipe` needs. */
  readonly #callsBack: boolean;
  #isWriting = false;
  /** A write that was known to be done at once still calls back, and that must not pass for the next one's answer. */
  #unansweredWrites = 0;
  #needsNoEnd = false;
  #ignoresOutput = false;
  #onDrain: (() => void) | null = null;

  /** `isOnlyEnd` says that we do not also read the stream. */
  constructor(stream: Writable, terms: Terms, isOnlyEnd: boolean) {
    super(stream as Duplex, terms);
    const kind = this.kind as PlainKind<unknown>;
    this.#isOnlyEnd = isOnlyEnd;
    this.#callsBack = stream.write.length >= 3 && !Object.hasOwn(stream, "write");
    if (!this.#callsBack) {
      this.#onDrain = () => this.#onWritten();
      stream.on("drain", this.#onDrain);
    }
    this.watch(kind.carrier, { readable: false });
    kind.beginOutput(() => this.#fail(null));
  }

  get hasEndedAfterOutput(): boolean {
    return this.direction.state === "ended" && this.#byteCount > 0;
  }

  write(bytes: Uint8Array): Promise<void> | undefined {
    const { kind, direction } = this;
    if (kind?.ignoresOutput ?? this.#ignoresOutput) return undefined;
    if (!kind || direction.state !== "open" || kind.stream.writableEnded) throw direction.error ?? this.#failure(null);
    this.#isWriting = true;
    this.#unansweredWrites++;
    const chunk = bytes.length <= HEAP_ARRAY_BYTES ? Buffer.from(bytes) : bytes;
    const hasRoom = kind.stream.write(chunk, this.#callsBack ? this.#onCallback : this.#onFailure);
    if (this.#callsBack ? kind.hasSentAll : hasRoom !== false) this.#onWritten();
    if (this.#isWriting) return this.#written(bytes.length);
    this.#byteCount += bytes.length;
    return undefined;
  }

  get holdsOutput(): boolean {
    return this.direction.state === "open" && this.kind?.holdsOutput === true;
  }

  flush(): void {
    (this.kind?.stream as { flush?(): void } | undefined)?.flush?.();
  }

  async end(): Promise<void> {
    const { kind, direction } = this;
    if (kind && (direction.state === "open" || kind.ignoresOutput)) {
      direction.on("finish");
      if (!kind.endOutput()) direction.on("end");
    }
    while (!direction.isOver) await direction.change();
    if (direction.state === "cut" && !this.#needsNoEnd) throw direction.error;
    await kind?.settleOutput(this.#isOnlyEnd);
  }

  abort(reason: unknown): Awaitable<void> {
    const { kind } = this;
    this.direction.on("fail", reason);
    return kind?.cutOutput();
  }

  release(): void {
    const { kind } = this;
    if (this.#onDrain) kind?.stream.off("drain", this.#onDrain);
    kind?.leaveOutput(this.ownsStream && this.#isOnlyEnd);
    // A stream that was ours alone may still fail, and nobody else is listening.
    if (!this.ownsStream || (kind?.isShared && !this.#isWriting)) this.handBack();
  }

  protected onOver(kind: PlainKind<unknown>, error: unknown): void {
    if (kind.ignoresOutput || !(error || kind.wasCancelled)) this.direction.on("end");
    else this.#fail(error);
  }

  protected override onClosed(kind: PlainKind<unknown>): void {
    this.#ignoresOutput = kind.ignoresOutput;
  }

  async #written(byteCount: number): Promise<void> {
    const { direction } = this;
    while (this.#isWriting && !direction.isOver) await direction.change();
    if (this.#isWriting) throw direction.error ?? this.#failure(null);
    this.#byteCount += byteCount;
  }

  #onWritten(): void {
    if (this.kind?.wasCancelled) this.#fail(null);
    if (!this.direction.isOver) this.#isWriting = false;
    this.direction.wake();
  }

  readonly #onCallback = (error?: unknown): void => {
    this.#onFailure(error);
    if (--this.#unansweredWrites === 0 && this.#isWriting) this.#onWritten();
  };

  readonly #onFailure = (error?: unknown): void => {
    if (error) this.#fail(error);
  };

  #fail(error: unknown): void {
    if (this.direction.isOver) return;
    this.#needsNoEnd = !this.#isWriting && this.#callsBack && this.kind?.needsNoEnd(this.#byteCount) === true;
    this.cut(this.#failure(error));
  }

  #failure(error: unknown): unknown {
    const cause = this.kind?.carrier.errored ?? error;
    return hasCause(cause) ? translated(cause, this.label) : osError("EPIPE", "write", this.label);
  }
}

export function readableSource(stream: Readable, label: string, ownsStream: boolean): ChunkSource {
  return new NodeSource(stream, { label, ownsStream }, null);
}

export function writableSink(stream: Writable, label: string, ownsStream: boolean): ChunkOutput {
  return new ChunkOutput(new NodeSink(stream, { label, ownsStream }, true));
}
