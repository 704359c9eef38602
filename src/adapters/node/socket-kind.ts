import type { Socket } from "node:net";
import { pause } from "../../async/abort.js";
import { fs } from "../../host/builtins.js";
import { codeOf } from "../../host/os-errors.js";
import { NO_BYTES } from "../../support/bytes.js";
import { PlainKind } from "./plain-kind.js";

/** Output up to this size fits any peer's window, so it leaves at once. More may wait in our kernel for a slow peer. */
const SMALL_OUTPUT_BYTES = 16384;
/** How long `close` waits for the peer's end. A healthy peer may keep its side open for ever. */
const CLOSE_WAIT_MS = 200;
/** How long the socket then keeps the process alive, and after small output stays open. */
const SHORT_LINGER_MS = 2000;
/** How long it stays open after large output. */
const LONG_LINGER_MS = 30_000;
/** Lets the peer read what it has before a reset comes: libuv takes the two together for a clean end. */
const RESET_DELAY_MS = 20;

/** What we use of Node's TCP handle. Other runtimes may have none. */
interface TcpHandle {
  fd?: number;
  close: unknown;
  reset: unknown;
}

/** The TCP handle under a socket, which for TLS lies one level down; `undefined` for a pipe or a closed socket. */
function tcpHandleOf(socket: Socket): TcpHandle | undefined {
  const handle = (socket as { _handle?: TcpHandle & { _parent?: TcpHandle } })._handle;
  return [handle, handle?._parent].find((candidate) => typeof candidate?.reset === "function");
}

/** Destroys `socket` so that its peer sees a reset, where it would otherwise see an ordinary end. */
export async function resetSocket(socket: Socket): Promise<void> {
  if (tcpHandleOf(socket) && !socket.connecting) await pause(RESET_DELAY_MS);
  const handle = tcpHandleOf(socket);
  // libuv refuses a reset during a shutdown, and by then the output is complete.
  const isShutDown = socket.writableEnded && socket.writableLength === 0;
  // The peer may have accepted a connection of which Node has not heard yet.
  const isOpen = !socket.connecting || Number(handle?.fd) >= 0;
  // `resetAndDestroy` does the same, but refuses a TLS socket.
  if (handle && !isShutDown && isOpen) handle.close = handle.reset;
  socket.destroy();
}

/** Whether the end of input that libuv has just reported hides a reset, which the system then still holds for us. */
function hidesReset(socket: Socket): boolean {
  const descriptor = tcpHandleOf(socket)?.fd ?? -1;
  try {
    if (descriptor >= 0) fs.readSync(descriptor, new Uint8Array(1));
    return false;
  } catch (error) {
    return codeOf(error) === "ECONNRESET";
  }
}

/** Waits briefly for `socket` to close, which it does once the peer has ended too. */
async function waitForPeer(socket: Socket, signal?: AbortSignal): Promise<void> {
  await pause(CLOSE_WAIT_MS, new Promise((resolve) => socket.once("close", resolve)), signal);
  // If the event loop was held up, input may be waiting behind the timer.
  if (!socket.destroyed) await new Promise((resolve) => setImmediate(resolve));
}

/** A `net.Socket`: TCP, TLS, a Unix socket, or a pipe such as a child process has. */
export class SocketKind extends PlainKind<Socket> {
  readonly #isTcp = tcpHandleOf(this.stream) !== undefined;
  #wasReset = false;
  #allowedHalfOpen = false;
  #noteEnd: (() => void) | null = null;

  override beginInput(): void {
    this.#noteEnd = () => {
      this.#wasReset = hidesReset(this.stream);
    };
    this.stream.prependListener("end", this.#noteEnd);
  }

  override isInputWhole(): boolean | undefined {
    return this.#wasReset ? false : undefined;
  }

  /**
   * Input that meets a closed socket resets the connection, which discards the output that is still on its way. So a
   * socket that has sent something stays open until the peer ends too, though `close` waits only briefly for that.
   */
  override async stopInput(signal: AbortSignal): Promise<void> {
    const socket = this.stream;
    if (socket.destroyed || !socket.bytesWritten) return void socket.destroy();
    let isPeerSending = false;
    this.discardInput(() => {
      isPeerSending = true;
    });
    if (socket.writable) socket.end();
    await waitForPeer(socket, signal);
    if (socket.destroyed) return;
    const isLarge = socket.bytesWritten > SMALL_OUTPUT_BYTES;
    if (!isLarge && !isPeerSending) return socket.destroySoon();
    const timers = [
      setTimeout(() => socket.unref(), SHORT_LINGER_MS).unref(),
      setTimeout(() => socket.destroySoon(), isLarge ? LONG_LINGER_MS : SHORT_LINGER_MS).unref(),
    ];
    socket.once("close", () => timers.forEach(clearTimeout));
  }

  override leaveInput(): void {
    if (this.#noteEnd) this.stream.off("end", this.#noteEnd);
  }

  override beginOutput(): void {
    this.#allowedHalfOpen = this.stream.allowHalfOpen;
    // Otherwise Node would end our direction as soon as the peer ends its own.
    this.stream.allowHalfOpen = true;
  }

  override get hasSentAll(): boolean {
    return this.stream.writableLength === 0 && !this.stream.errored;
  }

  /** Node 20 calls back without an error for a write that `destroy` has cancelled. */
  override get wasCancelled(): boolean {
    return this.stream.destroyed && !this.stream.writableFinished;
  }

  /** A pipe keeps what it has taken, whatever becomes of its writer. A destroyed connection may not. */
  override needsNoEnd(byteCount: number): boolean {
    const socket = this.stream;
    return !socket.errored && (byteCount <= SMALL_OUTPUT_BYTES || socket.readableEnded || !this.#isTcp);
  }

  override endOutput(): boolean {
    const socket = this.stream;
    if (!socket.bytesWritten && Reflect.get(socket, "_secureEstablished") === false) {
      // Node would end the connection in the middle of the TLS handshake.
      socket.once("secure", () => setImmediate(() => socket.end()));
      return false;
    }
    // Node drops the result of a shutdown, so only a write can tell that the peer has refused the earlier ones.
    if (socket.writable && socket.bytesWritten > 0 && tcpHandleOf(socket)) socket.write(NO_BYTES);
    return super.endOutput();
  }

  /** A TLS 1.3 server sends tickets unasked. If they met a process that has exited, they would reset the connection. */
  override async settleOutput(isOnlyEnd: boolean): Promise<void> {
    const socket = this.stream;
    if (isOnlyEnd && "encrypted" in socket && !socket.destroyed && socket.bytesWritten > SMALL_OUTPUT_BYTES)
      await waitForPeer(socket);
  }

  override cutOutput(): Promise<void> {
    return resetSocket(this.stream);
  }

  override leaveOutput(isLastUser: boolean): void {
    const socket = this.stream;
    socket.allowHalfOpen = this.#allowedHalfOpen;
    // A socket closes only once its input has been read to the end.
    if (isLastUser && socket.readableFlowing === null) socket.resume();
  }
}
