import type { Http2Stream, ServerHttp2Stream } from "node:http2";
import type { Duplex } from "node:stream";
import { OSError } from "../../errors.js";
import { PlainKind } from "./plain-kind.js";

const BODILESS_STATUSES: unknown[] = [204, 205, 304];
/** How often to look whether the end of the output, which waits for the peer's window, has left. */
const END_CHECK_MS = 10;
/** The end leaves within a few turns of the event loop, unless it waits for that window or for the user's trailers. */
const END_TURNS = 10;

/** The `Http2Stream` that `stream` is, or that it stands for as a request or response of the compatibility API. */
export function http2StreamOf(stream: object): Http2Stream | undefined {
  const candidate = (stream as { stream?: unknown }).stream ?? stream;
  return typeof candidate === "object" && "rstCode" in candidate ? (candidate as Http2Stream) : undefined;
}

/**
 * An HTTP/2 stream, or a request or response over one. When such a stream is reset or its connection dies, Node ends
 * both its directions as if all were well, so `end` and `finish` prove nothing by themselves.
 */
export class Http2Kind extends PlainKind {
  readonly #inner = http2StreamOf(this.stream) as Http2Stream & Partial<ServerHttp2Stream>;
  /** Whether the peer has ended its direction; `undefined` while that is open. */
  #hasPeerEnded: boolean | undefined;
  #restorePush: (() => void) | undefined;

  get #wasReset(): boolean {
    return this.#inner.aborted || Boolean(this.#inner.rstCode);
  }

  /** The peer's end is pushed while the stream is open, and Node's own after it has closed. No event tells them apart. */
  override beginInput(): void {
    const inner = this.#inner;
    if (inner.closed || Reflect.get(inner, "_readableState")?.ended) {
      this.#hasPeerEnded = !this.#wasReset;
      return;
    }
    const { push } = inner;
    inner.push = (chunk, encoding) => {
      if (chunk === null) this.#hasPeerEnded ??= !inner.closed;
      return push.call(inner, chunk, encoding);
    };
    this.#restorePush = () => {
      inner.push = push;
    };
  }

  /** A request is ended even though the stream under it still holds data, which it then never gets. */
  override isInputWhole(): boolean {
    return this.#hasPeerEnded === true && (this.#inner === this.stream || this.#inner.readableLength === 0);
  }

  override stopInput(): void {
    const inner = this.#inner;
    if (inner.destroyed) return;
    this.discardInput();
    if (inner.writableEnded) this.#closeOnceSent();
    // A server's response may be yet to come, but a client has no more use for its request.
    else if (!inner.respond) this.cutOutput();
  }

  /** Tells the peer to stop sending, with the code for "no error", but not before our own end has left. */
  #closeOnceSent(): void {
    const inner = this.#inner;
    if (inner.closed) return;
    if (inner.state.localClose) inner.destroy();
    else setTimeout(() => this.#closeOnceSent(), END_CHECK_MS).unref();
  }

  override leaveInput(): void {
    this.#restorePush?.();
  }

  /** A response says `finish` only when the request is over too, and then even after a reset. */
  override get carrier(): Duplex {
    return this.#inner;
  }

  override get ignoresOutput(): boolean {
    const status = this.#inner.sentHeaders?.[":status"] ?? Reflect.get(this.stream, "statusCode");
    return Reflect.get(this.#inner, "headRequest") === true || BODILESS_STATUSES.includes(Number(status));
  }

  override get wasCancelled(): boolean {
    return this.#wasReset;
  }

  /** Middleware that compresses a response adds the `flush`. */
  override get holdsOutput(): boolean {
    return Object.hasOwn(this.stream, "flush");
  }

  override endOutput(): boolean {
    const inner = this.#inner;
    // Unlike a write, an end does not send the headers that a server still owes.
    if (inner === this.stream && !inner.headersSent && !inner.closed && !inner.destroyed) inner.respond?.();
    this.stream.end();
    return !this.ignoresOutput;
  }

  /** Node says `finish` before it has sent the frame that ends the stream. */
  override async settleOutput(): Promise<void> {
    const inner = this.#inner;
    for (let turn = 0; turn < END_TURNS && !inner.closed && !inner.destroyed && !inner.state.localClose; turn++)
      await new Promise((resolve) => setImmediate(resolve));
  }

  /** Without an error, the reset would have the code for "no error", which Node's readers take for an end. */
  override cutOutput(): void {
    this.#inner.destroy(new OSError("the output was given up before its end", { code: "ECANCELED" }));
  }
}
