import { inheritIteratorHelpers } from "../support/iterator-helpers.js";
import type { Read } from "./field-types.js";

/** Walks the records that fill a view. Unlike a generator, engines inline it into the caller's loop. */
export class RecordIterator<Item> implements IterableIterator<Item> {
  readonly #read: Read<Item>;
  readonly #view: DataView;
  readonly #recordSize: number;
  readonly #end: number;
  #offset = 0;

  constructor(read: Read<Item>, view: DataView, recordSize: number) {
    this.#read = read;
    this.#view = view;
    this.#recordSize = recordSize;
    this.#end = view.byteLength;
  }

  next(): IteratorResult<Item> {
    const offset = this.#offset;
    const done = offset >= this.#end;
    if (!done) this.#offset = offset + this.#recordSize;
    // With a single literal, the engine can leave the result object out.
    return { done, value: done ? undefined : this.#read(this.#view, offset) } as IteratorResult<Item>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

inheritIteratorHelpers(RecordIterator);
