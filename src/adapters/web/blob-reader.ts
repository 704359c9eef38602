import { schedulerFor } from "../../async/scheduler.js";
import { CAPABILITIES, type Capabilities } from "../../engine/capabilities.js";
import { ask, type Task } from "../../engine/task.js";
import { SizedReader } from "../sized-reader.js";

/** A seekable raw stream over a `Blob` or a `File`. It reads only the slices that are asked for. */
export class BlobReader extends SizedReader {
  declare [CAPABILITIES]: Capabilities;
  /** The name of the `File`, if it is one. */
  readonly name: string | undefined;
  readonly #blob: Blob;

  constructor(blob: Blob) {
    super(blob.size, schedulerFor({ label: "the Blob", canSeek: true }, false));
    this.#blob = blob;
    this.name = (blob as Partial<File>).name;
    this[CAPABILITIES] = { prototype: BlobReader.prototype, stack: { label: "the Blob" } };
  }

  protected *bytesBetween(start: number, end: number): Task<Uint8Array, null> {
    return new Uint8Array(yield* ask<ArrayBuffer, null>(() => this.#blob.slice(start, end).arrayBuffer()));
  }
}
