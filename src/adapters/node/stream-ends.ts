// The two ends of a Node stream, as `ChunkStream` needs them. Each listens from the start, so no failure is missed.
import type { Duplex, Readable, Writable } from "node:stream";
import { OSError } from "../../errors.js";
import { codeOf, osError, translated } from "../../host/os-errors.js";
import type { ChunkSink, ChunkSource } from "../chunk-stream.js";

/** Node's ways to say that a stream has gone without saying why. */
const VANISHED = ["ERR_STREAM_PREMATURE_CLOSE", "ERR_STREAM_DESTROYED", "ERR_STREAM_WRITE_AFTER_END", "ECANCELED"];

/** One direction of a stream, watched until it ends or fails. */
class Ending {
  outcome: { error?: unknown } | null = null;
  readonly stopWatching: () => void;
  #wake: (() => void) | null = null;

  constructor(stream: Readable | Writable, direction: "read" | "write") {
    const options = direction === "read" ? { writable: false } : { readable: false };
    this.stopWatching = process.getBuiltinModule("node:stream").finished(stream, options, (error) => {
      this.outcome = error ? { error } : {};
      this.wake();
    });
  }

  readonly wake = (): void => this.#wake?.();

  /** Resolves at the next `wake`. */
  change(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }
}

const isServerRequest = (stream: Readable): boolean =>
  "httpVersion" in stream && typeof Reflect.get(stream, "method") === "string";

/** An emptied stream may end, and then takes no read-ahead back. So it keeps the last byte until that is needed. */
function allButLast(stream: Readable, chunk: unknown): unknown {
  // A "data" listener would see that byte twice.
  if (!(chunk instanceof Uint8Array) || chunk.length < 2 || stream.listenerCount("data") > 0) return chunk;
  if (stream.destroyed) return chunk;
  stream.unshift(chunk.subarray(-1));
  return chunk.subarray(0, -1);
}

export function readableSource(stream: Readable, label: string, ownsStream: boolean): ChunkSource {
  const ending = new Ending(stream, "read");
  // This also keeps Node from discarding the output of a child process that has exited.
  stream.on("readable", ending.wake);
  return {
    async next() {
      for (; ; await ending.change()) {
        const value: unknown = stream.read();
        if (value !== null) return { value: ownsStream ? value : allButLast(stream, value), done: false };
        if (ending.outcome === null) continue;
        const { error } = ending.outcome;
        if (error === undefined) return { value: undefined, done: true };
        if (!VANISHED.includes(codeOf(error) ?? "")) throw translated(error, label);
        throw new OSError(`${label} was closed before its end: the data is incomplete`, {
          code: codeOf(error),
          cause: error,
        });
      }
    },
    cancel() {
      const socket = stream as Duplex & { destroySoon?(): void };
      if (isServerRequest(stream)) {
        // Destroying it would take the response along.
        stream.off("readable", ending.wake);
        stream.on("data", () => {});
        stream.resume();
      } else if (socket.destroySoon && socket.writableLength > 0) socket.destroySoon();
      else stream.destroy();
    },
    release(unconsumed) {
      ending.stopWatching();
      stream.off("readable", ending.wake);
      if (unconsumed.length > 0 && !stream.readableEnded) stream.unshift(Buffer.from(unconsumed));
    },
  };
}

export function writableSink(stream: Writable, label: string, ownsStream: boolean): ChunkSink {
  const ending = new Ending(stream, "write");
  function failure(error: unknown): unknown {
    const cause = stream.errored ?? error;
    return cause && !VANISHED.includes(codeOf(cause) ?? "")
      ? translated(cause, label)
      : osError("EPIPE", "write", label);
  }
  return {
    async write(bytes) {
      let written = null as { error: unknown } | null;
      if (ending.outcome === null && !stream.writableEnded) {
        stream.write(bytes, (error) => {
          written = { error };
          ending.wake();
        });
        // An HTTP response whose client has gone never calls back.
        while (written === null && ending.outcome === null) await ending.change();
      }
      if (written === null || written.error) throw failure(written?.error ?? ending.outcome?.error);
    },
    async end() {
      // The process's own stdout and stderr stay open for others, as in `pipe`.
      if ("_isStdio" in stream) return;
      if (ending.outcome === null) stream.end();
      while (ending.outcome === null) await ending.change();
      const { error } = ending.outcome;
      // Every write has been confirmed, so a reader that has left since has missed only the end.
      const hasLeft = VANISHED.includes(codeOf(error) ?? "") && "destroySoon" in stream && !stream.errored;
      if (error !== undefined && !hasLeft) throw failure(error);
    },
    abort: () => void stream.destroy(),
    release() {
      if (!ownsStream) ending.stopWatching();
    },
  };
}
