import { assertOpen } from "../engine/derived.js";
import { asBytes, type BytesLike } from "../support/arguments.js";
import { RawIOBase } from "../sync/raw-io-base.js";
import { ChunkCursor } from "./chunk-cursor.js";

/** A raw stream over an iterable of byte chunks. */
export class ChunkReader extends RawIOBase {
  readonly #chunks: Iterator<unknown>;
  readonly #cursor = new ChunkCursor();

  constructor(chunks: Iterable<unknown>) {
    super();
    this.#chunks = chunks[Symbol.iterator]();
  }

  override readable(): boolean {
    return true;
  }

  override readinto(target: BytesLike): number {
    const bytes = asBytes(target, "the target");
    const cursor = this.#cursor;
    assertOpen(this);
    try {
      while (!cursor.isReady && bytes.length > 0) cursor.accept(this.#chunks.next());
    } catch (error) {
      cursor.fail(error);
    }
    return cursor.takeInto(bytes);
  }

  unread(data: BytesLike): void {
    this.#cursor.unread(data);
  }

  override close(): void {
    if (this.closed) return;
    super.close();
    this.#chunks.return?.();
  }
}
