import type { IncomingMessage, OutgoingMessage } from "node:http";
import type { Socket } from "node:net";
import { onAbort } from "../../async/abort.js";
import { PlainKind } from "./plain-kind.js";
import { resetSocket } from "./socket-kind.js";

/** The body of an HTTP/1 request on a server, or of a response on a client. */
export class IncomingKind extends PlainKind<IncomingMessage> {
  readonly #hadArrived = this.stream.complete && !this.#isDumped;

  /** Node drops the rest of a body once the exchange is over, and still ends the stream as usual. */
  get #isDumped(): boolean {
    return Reflect.get(this.stream, "_dumped") === true;
  }

  /** A request that has been asked for data is not dropped. `read(0)` would not ask if the buffer is full. */
  override beginInput(): void {
    const { stream } = this;
    if (stream.method && !stream.complete && Reflect.get(stream, "_consuming") === false) stream._read(0);
  }

  override isInputWhole(): boolean | undefined {
    const { headers, socket, method } = this.stream;
    const length = headers["content-length"];
    const isFramed = length !== undefined || "transfer-encoding" in headers;
    if (this.#isDumped && !this.#hadArrived && isFramed && length !== "0") return false;
    // A response with neither header ends with its connection, and Node takes even a reset for that end.
    return !isFramed && !method && !this.#hadArrived && socket?.errored ? false : undefined;
  }

  override stopInput(): void {
    // Destroying a request would take its response along, and destroying a whole response a connection that can be reused.
    if (this.stream.method || this.stream.complete) this.discardInput();
    else this.stream.destroy();
  }
}

const deaths = new WeakMap<Socket, AbortSignal>();

/** Aborts when `connection` closes. One listener serves all its responses, since Node warns of a leak at the eleventh. */
function deathOf(connection: Socket): AbortSignal {
  const known = deaths.get(connection);
  if (known) return known;
  const controller = new AbortController();
  connection.once("close", () => controller.abort());
  deaths.set(connection, controller.signal);
  return controller.signal;
}

/** The body of an HTTP/1 response on a server, or of a request on a client. */
export class OutgoingKind extends PlainKind<OutgoingMessage> {
  #stopWatching: (() => void) | undefined;
  #hasFinished = false;
  readonly #noteFinish = (): void => {
    this.#hasFinished = !this.wasCancelled;
  };

  /** A response has no socket of its own while it waits behind another, or once it has finished. */
  get #connection(): Socket | null {
    return this.stream.req?.socket ?? this.stream.socket;
  }

  /** A pipelined response that waits for its turn is not told when the connection dies. */
  override beginOutput(onGone: () => void): void {
    const connection = this.#connection;
    this.stream.prependListener("finish", this.#noteFinish);
    if (connection?.destroyed) onGone();
    else if (connection && !this.stream.socket) this.#stopWatching = onAbort(deathOf(connection), onGone);
  }

  override get wasCancelled(): boolean {
    return !this.#hasFinished && this.#connection?.destroyed === true;
  }

  /** A client may leave as soon as it has as much as was announced. */
  override needsNoEnd(byteCount: number): boolean {
    return byteCount > 0 && Number(this.stream.getHeader("content-length")) === byteCount;
  }

  /** Middleware that compresses a response adds the `flush`. */
  override get holdsOutput(): boolean {
    return Object.hasOwn(this.stream, "flush");
  }

  override async cutOutput(): Promise<void> {
    const { socket, headersSent, chunkedEncoding } = this.stream;
    // A body that ends with its connection, as in HTTP/1.0, has no other way to show a cut.
    if (socket && headersSent && !chunkedEncoding && !this.stream.hasHeader("content-length"))
      await resetSocket(socket);
    this.stream.destroy();
  }

  override leaveOutput(): void {
    this.#stopWatching?.();
    this.stream.off("finish", this.#noteFinish);
  }
}
