import { assertOpen } from "../../engine/derived.js";
import { seekTarget } from "../../engine/messages.js";
import { callBoth } from "../../engine/task.js";
import { asBytes, asCount, type BytesLike, hasMethod, wrongType } from "../../support/arguments.js";
import { inFixedMemory } from "../../support/bytes.js";
import { RawIOBase } from "../../sync/raw-io-base.js";

/** The parts of a `FileSystemSyncAccessHandle` that are used. */
export interface SyncAccessHandle {
  read(target: Uint8Array, options: { at: number }): number;
  write(bytes: Uint8Array, options: { at: number }): number;
  getSize(): number;
  truncate(size: number): void;
  flush(): void;
  close(): void;
}

export function isSyncAccessHandle(source: unknown): source is SyncAccessHandle {
  return typeof source === "object" && source !== null && hasMethod(source, "getSize") && hasMethod(source, "read");
}

/** A file of the origin private file system as a raw stream, over the synchronous handle that a worker can get. */
export class OpfsIO extends RawIOBase {
  readonly #handle: SyncAccessHandle;
  #position = 0;

  constructor(handle: SyncAccessHandle) {
    super();
    if (!isSyncAccessHandle(handle)) throw wrongType("the handle", "the result of createSyncAccessHandle()", handle);
    this.#handle = handle;
  }

  override readable(): boolean {
    return true;
  }

  override writable(): boolean {
    return true;
  }

  override seekable(): boolean {
    return true;
  }

  override readinto(target: BytesLike): number {
    const handle = this.#opened();
    const bytes = asBytes(target, "the target");
    const fixed = inFixedMemory(bytes);
    const byteCount = handle.read(fixed, { at: this.#position });
    if (fixed !== bytes) bytes.set(fixed.subarray(0, byteCount));
    return this.#advance(byteCount);
  }

  override write(data: BytesLike): number {
    return this.#advance(this.#opened().write(inFixedMemory(asBytes(data, "the data")), { at: this.#position }));
  }

  override seek(offset: number, whence?: number): number {
    this.#position = seekTarget(this, offset, whence, this.#position, this.#opened().getSize());
    return this.#position;
  }

  override truncate(size?: number | null): number {
    const length = asCount(size ?? this.#position, "size");
    this.#opened().truncate(length);
    return length;
  }

  /** Waits until the data is in storage. */
  sync(): void {
    this.#opened().flush();
  }

  override close(): void {
    if (!this.closed)
      callBoth(
        () => super.close(),
        () => this.#handle.close(),
      );
  }

  #opened(): SyncAccessHandle {
    assertOpen(this);
    return this.#handle;
  }

  #advance(byteCount: number): number {
    this.#position += byteCount;
    return byteCount;
  }
}
