import type { Duplex } from "node:stream";
import { hasMethod } from "../../support/arguments.js";
import { IncomingKind, OutgoingKind } from "./http1-kinds.js";
import { Http2Kind, http2StreamOf } from "./http2-kind.js";
import { PlainKind } from "./plain-kind.js";
import { SocketKind } from "./socket-kind.js";

/** The process's own `stdout` or `stderr`, which stays open for others, as in `pipe`. */
class StandardOutputKind extends PlainKind {
  override get isShared(): boolean {
    return true;
  }

  override needsNoEnd(): boolean {
    return true;
  }

  override endOutput(): boolean {
    return false;
  }

  override cutOutput(): void {}

  override stopInput(): void {}
}

/** The process's own `stdin`. */
class StandardInputKind extends PlainKind {
  /** This event is what makes Node stop reading, and so lets the process end. `pause()` would outlast a new listener. */
  override leaveInput(): void {
    this.stream.emit("pause");
  }
}

/** The `stdin` of a worker, which keeps that alive until it has ended, even if it is destroyed. */
class WorkerInputKind extends PlainKind {
  override stopInput(): void {
    this.stream.push(null);
    this.discardInput();
  }
}

/** A terminal is a `net.Socket` too, but one that is only written must never be read: that would take the keyboard. */
class TerminalKind extends PlainKind {
  override leaveOutput(isLastUser: boolean): void {
    if (isLastUser) this.stream.destroy();
  }
}

/** The facts for one direction of `stream`. Kinds are told by shape, so that none of Node's modules need be loaded. */
export function kindOfNodeStream(stream: Duplex, isSocket: boolean): PlainKind<unknown> {
  const shaped = stream as never;
  const name = stream.constructor?.name;
  // Asking `process` for a standard stream creates it, so another mark is looked for first.
  const isWorkerOutput = name === "WritableWorkerStdio" && [process.stdout, process.stderr].includes(shaped);
  if (isWorkerOutput || "_isStdio" in stream) return new StandardOutputKind(stream);
  if (name === "ReadableWorkerStdio" && stream === (process.stdin as unknown)) return new WorkerInputKind(stream);
  if (Reflect.get(stream, "fd") === 0 && stream === (process.stdin as unknown)) return new StandardInputKind(stream);
  if (Reflect.get(stream, "isTTY") === true) return new TerminalKind(stream);
  if (http2StreamOf(stream)) return new Http2Kind(stream);
  if ("httpVersion" in stream && "complete" in stream) return new IncomingKind(shaped);
  if (hasMethod(stream, "setHeader") && "chunkedEncoding" in stream) return new OutgoingKind(shaped);
  return isSocket ? new SocketKind(shaped) : new PlainKind(stream);
}
