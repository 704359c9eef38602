/// <reference lib="esnext.disposable" preserve="true" />

import { dispose } from "../engine/disposal.js";
import { assertSynchronous } from "../engine/stream-kind.js";
import { drive } from "../engine/task.js";
import type { FileStatus } from "../engine/types.js";
import { inheritIteratorHelpers } from "../support/iterator-helpers.js";
import type { BufferedIOBase } from "../sync/buffered-io-base.js";
import type { StructFields, StructRecord } from "./format-types.js";
import { RecordLayer } from "./record-layer.js";
import { type RecordOptions, RecordStream } from "./record-stream.js";
import { codecOf, type Struct } from "./struct.js";

/** Consumes the next record, and gives its offset in the stream's `view`; -1 at the end. */
function advance(stream: RecordStream<unknown, BufferedIOBase>): number {
  const offset = stream.advance();
  return offset >= 0 ? offset : advanceThroughBuffer(stream);
}

function advanceThroughBuffer(stream: RecordStream<unknown, BufferedIOBase>): number {
  try {
    return stream.show(stream.opened().readexactly(stream.codec.size));
  } catch (error) {
    return stream.endOrThrow(error) ?? -1;
  }
}

/** Not a `#` field, whose loads cost a little more on this path of a few nanoseconds. */
const STREAM = Symbol("layerio.records");

/** Has no `return`, so `break` leaves the stream open at the next record. */
class Records<Item> implements IterableIterator<Item> {
  readonly [STREAM]: RecordStream<Item, BufferedIOBase>;

  constructor(stream: RecordStream<Item, BufferedIOBase>) {
    this[STREAM] = stream;
  }

  /** The result is made in one place, so that the engine can leave it out. */
  next(): IteratorResult<Item, undefined> {
    const stream = this[STREAM];
    const offset = advance(stream);
    const done = offset < 0;
    return { done, value: done ? undefined : stream.codec.read(stream.view, offset) } as IteratorResult<
      Item,
      undefined
    >;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

inheritIteratorHelpers(Records);

/** Fixed-size records over a buffered binary stream. It reads nothing ahead, so it can take turns with other readers. */
export class RecordIOWrapper<
  Format extends string = string,
  const Names extends readonly string[] | null = null,
> extends RecordLayer {
  readonly #stream: RecordStream<StructRecord<Format, Names>, BufferedIOBase>;

  constructor(buffer: BufferedIOBase, format: Format | Struct<Format, Names>, options?: RecordOptions) {
    super();
    assertSynchronous(buffer);
    this.#stream = new RecordStream(buffer, codecOf(format), options, new.target.name);
  }

  /** The binary stream. */
  get buffer(): BufferedIOBase {
    return this.#stream.buffer;
  }

  /** Whether this stream or its buffer has been closed. */
  get closed(): boolean {
    return this.#stream.closed;
  }

  /** The next record; `null` at the end. A cut record throws `StructError`, and stays unread. */
  read(): StructRecord<Format, Names> | null {
    const offset = advance(this.#stream);
    return offset < 0 ? null : this.#stream.codec.read(this.#stream.view, offset);
  }

  /** Writes one record, from a value for each field or, if the fields have names, from one object. Returns its size. */
  write(...fields: StructFields<Format, Names>): number {
    return this.#stream.opened().write(this.#stream.codec.pack(fields));
  }

  /** Moves to the record `index`, counted from `whence` (`SEEK_SET` by default), and returns the new index. */
  seek(index: number, whence?: number): number {
    return this.#stream.indexAt(this.#stream.opened().seek(...this.#stream.byteSeek(index, whence)));
  }

  /** The index of the next record. */
  tell(): number {
    return this.#stream.indexAt(this.#stream.opened().tell());
  }

  /** Flushes the buffer. */
  flush(): void {
    this.#stream.opened().flush();
  }

  /** Flushes, and returns the file's status. */
  stat(): FileStatus {
    return this.#stream.forward("stat") as FileStatus;
  }

  /** Flushes, and waits until the data is on the disk. */
  sync(): void {
    this.#stream.forward("sync");
  }

  /** Closes the buffer or, with `closeInner: false`, only flushes it. */
  close(): void {
    const method = this.#stream.shut();
    if (method) this.buffer[method]();
  }

  /** Iterates the records. `break` leaves the stream open at the next one. */
  [Symbol.iterator](): IterableIterator<StructRecord<Format, Names>> {
    return new Records(this.#stream);
  }

  /** Closes the stream at the end of a `using` block. */
  [Symbol.dispose](): void {
    drive(dispose(this, [this.buffer]), null);
  }
}
