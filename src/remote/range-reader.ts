import { SizedReader } from "../adapters/sized-reader.js";
import { raceAbort } from "../async/abort.js";
import type { CallOptions } from "../async/call-options.js";
import { SCHEDULER } from "../async/io-base.js";
import { schedulerFor } from "../async/scheduler.js";
import { CAPABILITIES, type Capabilities } from "../engine/capabilities.js";
import { immediately, type Task } from "../engine/task.js";
import { Download } from "./download.js";
import type { Part, Resource } from "./resource.js";

/** About this many bytes take as long as a request does. So none asks for less, and a gap of this size is read through. */
const REQUEST_BYTES = 131072;
/** The least that is held behind the position, since searches for a line step back. */
const KEPT_BYTES = 262144;
/** Each request of a reader that keeps its direction is this many times as long as what went before. */
const GROWTH = 4;
/** All of a request that goes backwards is held in memory. */
const LONGEST_BACKWARD_BYTES = 1 << 23;

/** A seekable raw stream over a resource. A seek costs nothing: the next read decides what to ask for. */
export class RangeReader extends SizedReader {
  declare [CAPABILITIES]: Capabilities;
  /** The URL, without its query and credentials. */
  readonly name: string;
  readonly #resource: Resource;
  readonly #retries: number;
  #download: Download;
  /** What a layer has said that it will read next. */
  #expected: { start: number; end: number } | null = null;
  #closed = false;

  /** `first` is a body from the first byte on. */
  constructor(name: string, resource: Resource, retries: number, first: Part) {
    const label = `"${name}"`;
    // To the scheduler this is like a socket: `close` ends a read that stalls.
    super(resource.size, schedulerFor({ label, canSeek: false }, false));
    this.name = name;
    this.#resource = resource;
    this.#retries = retries;
    this.#download = new Download(resource, retries, { start: 0, end: resource.size, keptBytes: KEPT_BYTES }, first);
    if (resource.size === 0) this.#download.cancel();
    const expect = (start: number, end: number): void => {
      this.#expected = { start, end };
    };
    this[CAPABILITIES] = { prototype: RangeReader.prototype, stack: { label, remote: { expect } } };
  }

  override get closed(): boolean {
    return this.#closed;
  }

  override close(options?: CallOptions): Promise<void> {
    const release = (): void => {
      this.#closed = true;
      this.#download.cancel();
    };
    return this[SCHEDULER].close(immediately(release), null, options);
  }

  protected *bytesBetween(start: number, end: number): Task<Uint8Array, null> {
    const download = this.#downloadFor(start, end);
    while (download.reached <= start) {
      yield () => this[SCHEDULER].wait("read", (signal) => raceAbort(download.advance(), signal));
    }
    return download.bytesAt(start).subarray(0, end - start);
  }

  /** The download that has, or will bring, the byte at `from`. The caller has room for those up to `to`. */
  #downloadFor(from: number, to: number): Download {
    const { size } = this.#resource;
    const last = this.#download;
    if (from >= last.heldFrom && from <= last.reached + REQUEST_BYTES) {
      if (from >= last.end) last.end = Math.min(size, Math.max(to, from + (from - last.start) * GROWTH));
      return last;
    }
    let [start, end] = [from, Math.min(size, Math.max(to, from + REQUEST_BYTES))];
    const expected = this.#expected;
    this.#expected = null;
    if (expected && Math.abs(from - expected.start) <= REQUEST_BYTES) {
      end = Math.min(size, Math.max(to, expected.end + REQUEST_BYTES / 8));
    } else if (from < last.heldFrom && to >= last.heldFrom) {
      end = Math.min(size, to);
      const byteCount = Math.min((last.reached - last.heldFrom) * GROWTH, LONGEST_BACKWARD_BYTES);
      start = Math.max(0, Math.min(from, end - byteCount));
    } else if (end === size) {
      // What is read from the end of a file is mostly read backwards.
      start = Math.max(0, Math.min(from, size - REQUEST_BYTES));
    }
    last.cancel();
    const keptBytes = start < from ? Math.max(KEPT_BYTES, Math.min(end - start, LONGEST_BACKWARD_BYTES)) : KEPT_BYTES;
    this.#download = new Download(this.#resource, this.#retries, { start, end, keptBytes });
    return this.#download;
  }
}
