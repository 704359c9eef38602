import { labelled } from "../engine/derived.js";
import { receive } from "../engine/transfer.js";
import { hasMethod } from "../support/arguments.js";
import { NO_BYTES } from "../support/bytes.js";
import { raceAbort } from "./abort.js";
import { SignalPort } from "./port.js";

/**
 * A port to a stream that may ignore signals. An abort gives up waiting for a read or a write but leaves it running,
 * on memory of its own, and the next request of that kind adopts its result. So nothing is lost or doubled.
 */
export class RacingPort extends SignalPort {
  #abandonedRead: Promise<Uint8Array | null> | null = null;
  #abandonedWrite: { length: number; result: Promise<unknown> } | null = null;
  #scratch = NO_BYTES;

  override read(target: Uint8Array): Promise<unknown> {
    return this.scheduler.wait("read", async (signal) => {
      for (;;) {
        this.#abandonedRead ??= this.#startRead(signal, target.length);
        const bytes = await this.#adopt(this.#abandonedRead, signal, () => {
          this.#abandonedRead = null;
        });
        if (bytes === null) continue;
        if (bytes.length > target.length) this.#abandonedRead = Promise.resolve(bytes.subarray(target.length));
        return bytes.subarray(0, target.length);
      }
    });
  }

  override write(bytes: Uint8Array): Promise<unknown> {
    return this.scheduler.wait("write", (signal) => {
      // The stream gets no signal, since a rejection would leave open how much it took.
      this.#abandonedWrite ??= { length: bytes.length, result: (async () => this.invoke("write", [bytes]))() };
      return this.#adopt(this.#abandonedWrite.result, signal, () => {
        this.#abandonedWrite = null;
      });
    });
  }

  override flush(): unknown {
    if (!hasMethod(this.stream, "flush")) return undefined;
    return this.scheduler.wait("write", (signal) =>
      raceAbort(Promise.resolve(this.invokeWith(signal, "flush", [])), signal),
    );
  }

  override async seek(offset: number, whence: number): Promise<unknown> {
    await this.#undoAbandonedRead();
    return super.seek(offset, whence);
  }

  override async tell(): Promise<unknown> {
    await this.#undoAbandonedRead();
    return super.tell();
  }

  override async unread(bytes: Uint8Array): Promise<unknown> {
    const abandoned = await this.#reclaim();
    if (abandoned.length > 0) await super.unread(abandoned);
    return super.unread(bytes);
  }

  override async hasAbandonedRead(): Promise<boolean> {
    // A stream that does honour the signal needs a moment to reject.
    if (this.#abandonedRead) await new Promise((resolve) => setTimeout(resolve));
    return this.#abandonedRead !== null;
  }

  override abandonedWriteLength(): number {
    return this.#abandonedWrite?.length ?? 0;
  }

  /** Gives `null` if the stream honoured `signal`, and so took nothing. */
  #startRead(signal: AbortSignal, byteCount: number): Promise<Uint8Array | null> {
    if (this.#scratch.length < byteCount) this.#scratch = new Uint8Array(byteCount);
    const room = this.#scratch.subarray(0, byteCount);
    const read = async (): Promise<Uint8Array> =>
      room.subarray(0, receive(labelled(this.stream), await this.readWith(signal, room), room));
    const result: Promise<Uint8Array | null> = read().catch((error: unknown) => {
      if (!signal.aborted || (error !== signal.reason && (error as Error | null)?.name !== "AbortError")) throw error;
      if (this.#abandonedRead === result) this.#abandonedRead = null;
      return null;
    });
    return result;
  }

  /** Waits for `work`, and calls `onSettled` unless an abort ends the wait first. */
  async #adopt<T>(work: Promise<T>, signal: AbortSignal, onSettled: () => void): Promise<T> {
    let wasAborted = false;
    try {
      return await raceAbort(work, signal);
    } catch (error) {
      wasAborted = signal.aborted && error === signal.reason;
      throw error;
    } finally {
      if (!wasAborted) onSettled();
    }
  }

  async #reclaim(): Promise<Uint8Array> {
    const bytes = await this.#abandonedRead?.catch(() => null);
    this.#abandonedRead = null;
    return bytes ?? NO_BYTES;
  }

  async #undoAbandonedRead(): Promise<void> {
    const { length } = await this.#reclaim();
    if (length > 0) await super.seek(-length, 1);
  }
}
