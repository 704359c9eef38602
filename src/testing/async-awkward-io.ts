import { type CallOptions, optional } from "../async/call-options.js";
import { AsyncRawIOBase } from "../async/raw-io-base.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { AwkwardIO, type AwkwardOptions } from "./awkward-io.js";

/** An {@link AwkwardIO} whose calls take effect later. Like many real streams, it ignores `signal`. */
export class AsyncAwkwardIO extends AsyncRawIOBase {
  readonly #twin: AwkwardIO;

  constructor(content?: BytesLike | null, options?: AwkwardOptions) {
    super();
    this.#twin = new AwkwardIO(content, options);
  }

  /** How many reads and writes there have been. */
  get calls(): number {
    return this.#twin.calls;
  }

  override get closed(): boolean {
    return this.#twin.closed;
  }

  /** A copy of the content with all that has been written. It works after `close` too. */
  getvalue(): Bytes {
    return this.#twin.getvalue();
  }

  override readable(): boolean {
    return true;
  }

  override writable(): boolean {
    return true;
  }

  override seekable(): boolean {
    return this.#twin.seekable();
  }

  override readinto(target: BytesLike): Promise<number | null> {
    return later(() => this.#twin.readinto(target));
  }

  override write(data: BytesLike): Promise<number | null> {
    return later(() => this.#twin.write(data));
  }

  override seek(offset: number, whence?: number | CallOptions): Promise<number> {
    return later(() => this.#twin.seek(offset, optional(whence, undefined)[0] as number | undefined));
  }

  override truncate(size?: number | null | CallOptions): Promise<number> {
    return later(() => this.#twin.truncate(optional(size, undefined)[0] as number | undefined));
  }

  override flush(): Promise<void> {
    return later(() => this.#twin.flush());
  }

  override close(): Promise<void> {
    return later(() => this.#twin.close());
  }
}

function later<T>(call: () => T): Promise<T> {
  return Promise.resolve().then(call);
}
