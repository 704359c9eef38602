import type { AsyncIOBase } from "../async/io-base.js";
import { SignalPort } from "../async/port.js";
import { schedulerFor } from "../async/scheduler.js";
import { DRIVER } from "../engine/base-driver.js";
import { capabilitiesOf, isOurs } from "../engine/capabilities.js";
import { readArrivedText } from "../engine/chunks.js";
import { labelled, writeItem } from "../engine/derived.js";
import { labelOf, notReadable, notWritable } from "../engine/messages.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import { canRead, canWrite, kindOf } from "../engine/stream-kind.js";
import type { Task } from "../engine/task.js";
import { readSome } from "../engine/transfer.js";
import type { AsyncByteStream } from "../engine/types.js";
import { asBoolean, asOptions, wrongType } from "../support/arguments.js";
import type { IOBase } from "../sync/io-base.js";

/** A stream of either stack that gives `T`. */
export type EitherStream<T extends string | Uint8Array> = IOBase<T, unknown> | AsyncIOBase<T, unknown>;

/** The options of the adapters to Node and web streams. */
export interface AdapterOptions {
  /** Whether the stream is closed when the adapter ends, fails or is cancelled. The default is `true`. */
  closeInner?: boolean | undefined;
}

const CHUNK_SIZE = 65536;
const GRACE_MS = 100;

/** Whether a write to `stream` may wait for ever: it is asynchronous, and does not lead to a file. */
function mayGetStuck(stream: EitherStream<string | Uint8Array>): boolean {
  if (!(Symbol.asyncIterator in stream)) return false;
  let bottom: AsyncByteStream = stream as AsyncIOBase;
  while (DRIVER in bottom) bottom = (bottom[DRIVER] as { engine: StreamEngine }).engine.inner;
  try {
    // Our own raw streams know a pipe from a file. For a user's, a descriptor is the best sign there is.
    return !bottom.seekable?.() && (isOurs(capabilitiesOf(bottom)) || bottom.fileno?.() === undefined);
  } catch {
    return true;
  }
}

/** One of our streams, of either stack, as the few calls that an adapter to Node or web streams needs. */
export class AdaptedStream {
  readonly isText: boolean;
  readonly #stream: EitherStream<string | Uint8Array>;
  readonly #closeInner: boolean;
  readonly #scheduler = schedulerFor({ label: "the adapter", canSeek: false }, false);
  readonly #port: SignalPort;
  readonly #mayGetStuck: boolean;
  /** Ends the reads and writes. */
  readonly #stop = new AbortController();
  /** Ends the last flush and the close. */
  readonly #giveUp = new AbortController();
  #grace: ReturnType<typeof setTimeout> | undefined;

  constructor(
    stream: EitherStream<string | Uint8Array>,
    direction: "read" | "write",
    options: AdapterOptions | undefined,
  ) {
    const { isLayerio, isText } = kindOf(stream);
    if (!isLayerio) throw wrongType("the stream", "a layerio stream", stream);
    if (direction === "read" && !canRead(stream as object)) throw notReadable(labelOf(stream));
    if (direction === "write" && !canWrite(stream as object)) throw notWritable(labelOf(stream));
    this.isText = isText;
    this.#stream = stream;
    this.#mayGetStuck = canWrite(stream as object) && mayGetStuck(stream);
    this.#closeInner = asBoolean(asOptions(options, ["closeInner"], "the adapter").closeInner, "closeInner", true);
    this.#port = new SignalPort(stream, this.#scheduler);
  }

  /** What has arrived, in memory of its own; `null` at the end. */
  async read(): Promise<string | Uint8Array | null> {
    const chunk = await (this.isText
      ? this.#run(readArrivedText(this.#stream)).then(([text]) => text)
      : this.#readBytes());
    return chunk.length > 0 ? chunk : null;
  }

  write(chunk: unknown): Promise<void> {
    return this.#run(writeItem(this.#stream, chunk));
  }

  /** Gives up a call that is waiting, flushes, and closes the stream if that is wanted. */
  async finish(): Promise<void> {
    const stream = this.#stream;
    const options = this.#mayGetStuck ? { signal: this.#giveUp.signal } : undefined;
    this.#stop.abort();
    if (this.#closeInner) await stream.close(options);
    else if (!stream.closed && stream.writable()) await stream.flush(options);
  }

  /** Ends a write that is waiting, and gives a sink that may be stuck a moment more to take what was accepted. */
  interrupt(reason: unknown): void {
    this.#stop.abort(reason);
    if (this.#mayGetStuck) this.#grace ??= setTimeout(() => this.#giveUp.abort(reason ?? undefined), GRACE_MS);
  }

  /**
   * Like `finish`, for output that has been cut short. A file still gets all that was accepted. Any other sink gets
   * what it takes at once and is then aborted: it may be stuck, and its reader must not take the output for complete.
   */
  async fail(reason: unknown): Promise<void> {
    if (!this.#mayGetStuck) return this.finish();
    const stream = this.#stream;
    const { signal } = this.#giveUp;
    this.interrupt(reason ?? undefined);
    await (stream as AsyncIOBase).flush({ signal }).catch(() => {});
    clearTimeout(this.#grace);
    this.#giveUp.abort(reason ?? undefined);
    if (this.#closeInner) await (stream as AsyncIOBase).close({ signal }).catch(() => {});
  }

  #run<T>(task: Task<T>): Promise<T> {
    return this.#scheduler.run("write", task, this.#port, { signal: this.#stop.signal });
  }

  async #readBytes(): Promise<Uint8Array> {
    const room = new Uint8Array(CHUNK_SIZE);
    const count = await this.#run(readSome(labelled(this.#stream), room));
    return count === room.length ? room : room.slice(0, count);
  }
}
