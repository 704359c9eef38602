import { DRIVER } from "../engine/base-driver.js";
import { SectionEngine } from "../engine/binary/section-engine.js";
import { CAPABILITIES, type Capabilities } from "../engine/capabilities.js";
import { assertSynchronous } from "../engine/stream-kind.js";
import type { ByteStream } from "../engine/types.js";
import type { BytesLike } from "../support/arguments.js";
import { BufferedReader } from "./buffered.js";
import { runOn } from "./io-base.js";
import { RawIOBase } from "./raw-io-base.js";

class SectionIO extends RawIOBase {
  readonly [CAPABILITIES]: Capabilities;
  readonly #engine: SectionEngine;

  constructor(engine: SectionEngine) {
    super();
    this.#engine = engine;
    this[CAPABILITIES] = { prototype: SectionIO.prototype, stack: { label: engine.label } };
  }

  override get closed(): boolean {
    return this.#engine.closed;
  }

  override readable(): boolean {
    return true;
  }

  override seekable(): boolean {
    return this.#engine.canSeek;
  }

  override readinto(target: BytesLike): number {
    return runOn(this.#engine.source, this.#engine.readinto(target));
  }

  override seek(offset: number, whence?: number): number {
    return runOn(this.#engine.source, this.#engine.seek(offset, whence));
  }

  override close(): void {
    runOn(this.#engine.source, this.#engine.close());
  }
}

/**
 * A buffered reader of the next `size` bytes of `stream`, such as a member of an archive. If `stream` ends first, the
 * error is `IncompleteReadError`. Closing it moves `stream` to the section's end, and leaves that open.
 */
export function section(stream: ByteStream, size: number): BufferedReader {
  assertSynchronous(stream);
  const engine = new SectionEngine(stream, size, () => reader[DRIVER].engine.window.view());
  const reader: BufferedReader = new BufferedReader(new SectionIO(engine), { bufferSize: engine.bufferSize });
  return reader;
}
