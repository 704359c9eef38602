import type { Duplex } from "node:stream";
import type { Awaitable } from "../../engine/types.js";

/**
 * The facts in which kinds of Node streams differ in how they end. This class has those of a stream that keeps to the
 * contract of `node:stream`, and each subclass overrides where its kind departs from that. An instance serves one direction.
 */
export class PlainKind<Stream = Duplex> {
  readonly stream: Stream & Duplex;

  constructor(stream: Stream & Duplex) {
    this.stream = stream;
  }

  /** Called once, before the first read. */
  beginInput(): void {}

  /** Whether all the input has come, now that the stream is over; `undefined` if Node's own word can be taken. */
  isInputWhole(): boolean | undefined {
    return undefined;
  }

  /** Gives up the rest of the input, without harm to output that is on its way. `signal` ends a wait for that. */
  stopInput(_signal: AbortSignal): Awaitable<void> {
    this.stream.destroy();
  }

  /** Undoes `beginInput`, for a stream that goes back to its owner. */
  leaveInput(): void {}

  /** Called once, before the first write. `onGone` is for a death of which the stream itself tells nothing. */
  beginOutput(_onGone: () => void): void {}

  /** The stream whose events tell how the output ends. */
  get carrier(): Duplex {
    return this.stream;
  }

  /** Whether others go on using the stream even after we have closed it. */
  get isShared(): boolean {
    return false;
  }

  /** Whether the protocol has no place for output, so that it is dropped on purpose. */
  get ignoresOutput(): boolean {
    return false;
  }

  /** Whether the write just made is known to have gone, so that its callback need not be awaited. */
  get hasSentAll(): boolean {
    return false;
  }

  /** Whether a write or an end that Node has just called successful was in fact cancelled. */
  get wasCancelled(): boolean {
    return false;
  }

  /** Whether the reader has all `byteCount` bytes, each confirmed, although the stream went before it was ended. */
  needsNoEnd(_byteCount: number): boolean {
    return false;
  }

  /** Whether the stream holds output back until its own `flush` is called. */
  get holdsOutput(): boolean {
    return false;
  }

  /** Ends the output. Gives whether there is a `finish` to wait for. */
  endOutput(): boolean {
    this.stream.end();
    return true;
  }

  /** Waits, after `finish`, until the output would outlive the process. `isOnlyEnd` says that we do not read the stream. */
  settleOutput(_isOnlyEnd: boolean): Awaitable<unknown> {
    return undefined;
  }

  /** Ends the output in a way that its reader cannot take for complete, if the protocol has one. */
  cutOutput(): Awaitable<void> {
    this.stream.destroy();
  }

  /** Undoes `beginOutput`. `isLastUser` says that the stream was ours, and that we do not read it. */
  leaveOutput(_isLastUser: boolean): void {}

  /** Reads the input to its end for nobody. Unlike `resume`, this works beside other listeners. */
  protected discardInput(onInput?: () => void): void {
    const { stream } = this;
    while (stream.read() !== null);
    stream.on("readable", () => {
      while (stream.read() !== null) onInput?.();
    });
  }
}
