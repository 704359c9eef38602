/// <reference lib="esnext.disposable" preserve="true" />

import { awaitTask } from "../async/call-queue.js";
import { dispose } from "../engine/disposal.js";
import { labelOf, unsupported } from "../engine/messages.js";
import { drive, type Task } from "../engine/task.js";
import { ValueError } from "../errors.js";
import { hasMethod, wrongType } from "../support/arguments.js";
import { RecordLayer } from "./record-layer.js";

/** What a {@link MultiplexedIO} can send calls to. */
export interface Multiplexable {
  readonly closed?: boolean;
  read?(...values: never[]): unknown;
  write?(...values: never[]): unknown;
  flush?(): unknown;
  close?(): unknown;
}

type Method<Stream, Name extends keyof Multiplexable> =
  Stream extends Record<Name, infer Found> ? Extract<Found, (...values: never[]) => unknown> : never;

/** A promise if any of the streams is asynchronous. */
type Completion<Stream> = Stream extends { close(): Promise<unknown> } ? Promise<void> : undefined;

/** Sends each `read` or `write` to the next of its streams in turn, such as record streams that share a buffer. */
export class MultiplexedIO<const Streams extends readonly Multiplexable[]> {
  readonly #streams: Streams;
  /** How many calls have had their turn. */
  #turns = 0;

  /** The streams may be of either stack: a call returns just what that stream's does. */
  constructor(...streams: Streams) {
    if (streams.length === 0) throw new ValueError("MultiplexedIO needs at least one stream");
    for (const stream of streams) {
      if (!hasMethod(stream, "read") && !hasMethod(stream, "write")) throw wrongType("each stream", "a stream", stream);
    }
    this.#streams = streams;
  }

  /** Whether all the streams have been closed. */
  get closed(): boolean {
    return this.#streams.every((stream) => stream.closed);
  }

  /** Reads from the stream whose turn it is. A call that fails leaves the turn with that stream. */
  read(...values: Parameters<Method<Streams[number], "read">>): ReturnType<Method<Streams[number], "read">> {
    return this.#takeTurn("read", values) as never;
  }

  /** Writes to the stream whose turn it is. A call that fails leaves the turn with that stream. */
  write(...values: unknown[]): ReturnType<Method<Streams[number], "write">> {
    return this.#takeTurn("write", values) as never;
  }

  /** Flushes every stream, also if one fails. */
  flush(): Completion<Streams[number]> {
    return this.#callAll("flush") as never;
  }

  /** Closes every stream, also if one fails. */
  close(): Completion<Streams[number]> {
    return this.#callAll("close") as never;
  }

  /** Closes the streams at the end of a `using` block. */
  [Symbol.dispose](): void {
    drive(this.#dispose(), null);
  }

  /** Closes the streams at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return awaitTask(this.#dispose());
  }

  #dispose(): Task<void, null> {
    const parts = this.#streams.map((stream) => (stream instanceof RecordLayer ? stream.buffer : stream));
    return dispose(this, parts);
  }

  #takeTurn(method: "read" | "write", values: unknown[]): unknown {
    const turn = this.#turns;
    const stream = this.#streams[turn % this.#streams.length];
    if (!hasMethod(stream, method)) throw unsupported(labelOf(stream), method);
    const result = stream[method]?.(...(values as never[]));
    this.#turns++;
    if (!(result instanceof Promise)) return result;
    return result.catch((error: unknown) => {
      // Later calls that overlap this one have gone to their streams already.
      if (this.#turns === turn + 1) this.#turns = turn;
      throw error;
    });
  }

  #callAll(method: "flush" | "close"): unknown {
    const failures: unknown[] = [];
    const fail = (error: unknown): void => void failures.push(error);
    const pending: Promise<unknown>[] = [];
    for (const stream of this.#streams) {
      try {
        const result = stream[method]?.();
        if (result instanceof Promise) pending.push(result.catch(fail));
      } catch (error) {
        fail(error);
      }
    }
    const finish = (): void => {
      if (failures.length > 0) throw failures[0];
    };
    return pending.length > 0 ? Promise.all(pending).then(finish) : finish();
  }
}
