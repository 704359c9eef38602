import { type CallOptions, optional } from "../../async/call-options.js";
import { SCHEDULER } from "../../async/io-base.js";
import { AsyncRawIOBase } from "../../async/raw-io-base.js";
import { type Scheduler, schedulerFor } from "../../async/scheduler.js";
import { CAPABILITIES, type Capabilities } from "../../engine/capabilities.js";
import { assertOpen } from "../../engine/derived.js";
import { seekTarget } from "../../engine/messages.js";
import { ask, immediately, type Task } from "../../engine/task.js";
import { asBytes, type BytesLike } from "../../support/arguments.js";

/** A seekable raw stream over a `Blob` or a `File`. It reads only the slices that are asked for. */
export class BlobReader extends AsyncRawIOBase {
  declare [SCHEDULER]: Scheduler;
  declare [CAPABILITIES]: Capabilities;
  /** The name of the `File`, if it is one. */
  readonly name: string | undefined;
  readonly #blob: Blob;
  #position = 0;

  constructor(blob: Blob) {
    super();
    this.#blob = blob;
    this.name = (blob as Partial<File>).name;
    this[SCHEDULER] = schedulerFor({ label: "the Blob", canSeek: true }, false);
    this[CAPABILITIES] = { prototype: BlobReader.prototype, stack: { label: "the Blob" } };
  }

  override readable(): boolean {
    return true;
  }

  override seekable(): boolean {
    return true;
  }

  override readinto(target: BytesLike, options?: CallOptions): Promise<number> {
    return this[SCHEDULER].run("read", this.#read(target), null, options);
  }

  override seek(offset: number, whence?: number | CallOptions, options?: CallOptions): Promise<number> {
    const [origin, call] = optional(whence, options);
    const move = (): number => {
      assertOpen(this);
      this.#position = seekTarget(this, offset, origin, this.#position, this.#blob.size);
      return this.#position;
    };
    return this[SCHEDULER].run("read", immediately(move), null, call);
  }

  *#read(target: unknown): Task<number, null> {
    const bytes = asBytes(target, "the target");
    assertOpen(this);
    const slice = this.#blob.slice(this.#position, this.#position + bytes.length);
    const found = new Uint8Array(yield* ask<ArrayBuffer, null>(() => slice.arrayBuffer()));
    bytes.set(found);
    this.#position += found.length;
    return found.length;
  }
}
