import type { StreamInfo, StreamName } from "../engine/types.js";
import { makeInspectable } from "../host/inspect.js";

/** What the record streams of both stacks tell of the file under them. */
export abstract class RecordLayer {
  /** The binary stream. */
  abstract get buffer(): StreamInfo;

  /** What the file was opened with, if there is one. */
  get name(): StreamName | undefined {
    return this.buffer.name;
  }

  /** The mode of the file, if there is one. */
  get mode(): string | undefined {
    return this.buffer.mode;
  }

  /** The absolute path of the file, or `null`. */
  get path(): string | null {
    return this.buffer.path ?? null;
  }
}

makeInspectable(RecordLayer);
