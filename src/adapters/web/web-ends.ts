// The two ends of web streams, as `ChunkStream` needs them. These streams keep the states of a direction themselves.
import { pause } from "../../async/abort.js";
import type { ChunkSink } from "../chunk-output.js";
import type { ChunkSource } from "../chunk-stream.js";

/** How long to wait for a stream's own clean-up. That of a `tee` branch ends only when the other is cancelled too. */
const CANCEL_WAIT_MS = 50;

const ignore = (): void => {};

/** The input of a web stream. */
export class ReaderSource implements ChunkSource {
  readonly #reader: ReadableStreamDefaultReader<unknown>;

  constructor(stream: ReadableStream<unknown>) {
    this.#reader = stream.getReader();
  }

  next(): Promise<IteratorResult<unknown>> {
    return this.#reader.read() as Promise<IteratorResult<unknown>>;
  }

  cancel(_isWaiting: boolean, signal: AbortSignal, hasEnded: boolean): unknown {
    return hasEnded ? this.release() : pause(CANCEL_WAIT_MS, this.#reader.cancel(), signal).then(() => this.release());
  }

  release(): void {
    this.#reader.releaseLock();
  }
}

/** The output of a web stream. */
export class WriterSink implements ChunkSink {
  readonly #writer: WritableStreamDefaultWriter<Uint8Array>;

  constructor(stream: WritableStream<Uint8Array>) {
    this.#writer = stream.getWriter();
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.#writer.write(bytes);
  }

  /** If the stream has failed, `closed` has the cause and `close` only a complaint. */
  end(): Promise<void> {
    return this.#writer.close().catch(() => this.#writer.closed);
  }

  abort(reason: unknown): void {
    this.#writer.abort(reason).catch(ignore);
  }

  release(): void {
    this.#writer.releaseLock();
  }
}
