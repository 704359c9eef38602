import { assertOpen } from "../engine/derived.js";
import { labelOf, notSeekable } from "../engine/messages.js";
import { OSError } from "../errors.js";
import { asBoolean, asBytes, asCount, asOptions, type Bytes, type BytesLike, wrongType } from "../support/arguments.js";
import { BytesIO } from "../sync/bytes-io.js";
import { RawIOBase } from "../sync/raw-io-base.js";

/** One call of an awkward stream. */
export interface RawCall {
  /** Which method was called. */
  method: "readinto" | "write" | "flush" | "close";
  /** Counts the reads and writes together, from 1. A `flush` or a `close` has 0. */
  number: number;
}

/** Picks calls: by the number of a read or write, by a list of such numbers, or by a test. */
export type CallChoice = number | readonly number[] | ((call: RawCall) => boolean);

/** How an awkward stream behaves. */
export interface AwkwardOptions {
  /** The most bytes that one read gives. */
  readSize?: number | ((call: RawCall) => number) | undefined;
  /** The most bytes that one write takes. */
  writeSize?: number | ((call: RawCall) => number) | undefined;
  /** The reads and writes that would block, and so return `null`. */
  blockOn?: CallChoice | undefined;
  /** The calls that throw `error`. They move no data, but a `close` still closes. */
  failOn?: CallChoice | undefined;
  /** What a failing call throws. The default is a new `OSError` with the code `"EIO"`. */
  error?: unknown;
  /** The default is `true`. With `false` it is like a socket: reads give the content, and writes go to its end. */
  seekable?: boolean | undefined;
}

const OPTIONS = ["readSize", "writeSize", "blockOn", "failOn", "error", "seekable"];

function asTest(choice: CallChoice | undefined, name: string): (call: RawCall) => boolean {
  if (typeof choice === "function") return choice;
  const numbers = [choice ?? []].flat().map((number) => asCount(number, name, 1));
  return (call) => numbers.includes(call.number);
}

function asLimit(size: AwkwardOptions["readSize"], name: string): (call: RawCall) => number {
  if (typeof size === "function") return size;
  if (size !== undefined && typeof size !== "number") throw wrongType(name, "a number or a function", size);
  const limit = size === undefined || size === Infinity ? Infinity : asCount(size, name, 1);
  return () => limit;
}

/** A raw stream in memory that trickles, writes short, would block or fails, just where a test wants it to. */
export class AwkwardIO extends RawIOBase {
  /** How many reads and writes there have been. */
  calls = 0;
  readonly #content: BytesIO;
  /** Where writes go: the content itself, unless the stream is like a socket. */
  readonly #output: BytesIO;
  readonly #limits: Record<"readinto" | "write", (call: RawCall) => number>;
  readonly #blocks: (call: RawCall) => boolean;
  readonly #fails: (call: RawCall) => boolean;
  readonly #error: unknown;
  #closed = false;

  constructor(content?: BytesLike | null, given?: AwkwardOptions) {
    super();
    const options = asOptions(given, OPTIONS, new.target.name);
    this.#content = new BytesIO(content);
    this.#output = asBoolean(options.seekable, "seekable", true) ? this.#content : new BytesIO(content);
    if (this.#output !== this.#content) this.#output.seek(0, 2);
    this.#limits = { readinto: asLimit(options.readSize, "readSize"), write: asLimit(options.writeSize, "writeSize") };
    this.#blocks = asTest(options.blockOn, "blockOn");
    this.#fails = asTest(options.failOn, "failOn");
    this.#error = options.error;
  }

  override get closed(): boolean {
    return this.#closed;
  }

  /** A copy of the content with all that has been written. It works after `close` too. */
  getvalue(): Bytes {
    return this.#output.getvalue();
  }

  override readable(): boolean {
    return true;
  }

  override writable(): boolean {
    return true;
  }

  override seekable(): boolean {
    return this.#output === this.#content;
  }

  override readinto(target: BytesLike): number | null {
    const bytes = this.#allowed("readinto", asBytes(target, "the target"));
    return bytes && this.#content.readinto(bytes);
  }

  override write(data: BytesLike): number | null {
    const bytes = this.#allowed("write", asBytes(data, "the data"));
    return bytes && this.#output.write(bytes);
  }

  override seek(offset: number, whence?: number): number {
    return this.#seekable().seek(offset, whence);
  }

  override truncate(size?: number | null): number {
    return this.#seekable().truncate(size);
  }

  override flush(): void {
    assertOpen(this);
    this.#mayFail({ method: "flush", number: 0 });
  }

  override close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#mayFail({ method: "close", number: 0 });
  }

  /** The part of `bytes` that this call may move; `null` if it would block. */
  #allowed(method: "readinto" | "write", bytes: Uint8Array): Uint8Array | null {
    assertOpen(this);
    const call = { method, number: ++this.calls };
    this.#mayFail(call);
    return this.#blocks(call) ? null : bytes.subarray(0, this.#limits[method](call));
  }

  #mayFail(call: RawCall): void {
    if (!this.#fails(call)) return;
    throw (
      this.#error ??
      new OSError(`${call.method}() of ${labelOf(this)} failed, as it was told to`, { errno: -5, syscall: call.method })
    );
  }

  #seekable(): BytesIO {
    assertOpen(this);
    if (!this.seekable()) throw notSeekable(labelOf(this));
    return this.#content;
  }
}
