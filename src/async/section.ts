import { DRIVER } from "../engine/base-driver.js";
import { SectionEngine } from "../engine/binary/section-engine.js";
import { CAPABILITIES, type Capabilities, capabilitiesOf, isOurs } from "../engine/capabilities.js";
import type { Port } from "../engine/port.js";
import type { AsyncByteStream } from "../engine/types.js";
import type { BytesLike } from "../support/arguments.js";
import { AsyncBufferedReader } from "./buffered.js";
import { type CallOptions, optional } from "./call-options.js";
import { SCHEDULER } from "./io-base.js";
import { SignalPort } from "./port.js";
import { RacingPort } from "./racing-port.js";
import { AsyncRawIOBase } from "./raw-io-base.js";
import { type Scheduler, schedulerFor } from "./scheduler.js";

class AsyncSectionIO extends AsyncRawIOBase {
  readonly [CAPABILITIES]: Capabilities;
  readonly [SCHEDULER]: Scheduler;
  readonly #engine: SectionEngine;
  readonly #port: Port;

  constructor(engine: SectionEngine) {
    super();
    this.#engine = engine;
    this[CAPABILITIES] = { prototype: AsyncSectionIO.prototype, stack: { label: engine.label } };
    this[SCHEDULER] = schedulerFor(engine, false);
    this.#port = new (isOurs(capabilitiesOf(engine.source)) ? SignalPort : RacingPort)(engine.source, this[SCHEDULER]);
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

  override readinto(target: BytesLike, options?: CallOptions): Promise<number> {
    return this[SCHEDULER].run("read", this.#engine.readinto(target), this.#port, options);
  }

  override seek(offset: number, whence?: number | CallOptions, options?: CallOptions): Promise<number> {
    const [origin, call] = optional(whence, options);
    return this[SCHEDULER].run("read", this.#engine.seek(offset, origin), this.#port, call);
  }

  override close(options?: CallOptions): Promise<void> {
    return this[SCHEDULER].close(this.#engine.close(), this.#port, options);
  }
}

/**
 * A buffered reader of the next `size` bytes of `stream`, such as a member of an archive. If `stream` ends first, the
 * error is `IncompleteReadError`. Closing it moves `stream` to the section's end, and leaves that open. Returns at once.
 */
export function section(stream: AsyncByteStream, size: number): AsyncBufferedReader {
  const engine = new SectionEngine(stream, size, () => reader[DRIVER].engine.window.view());
  const reader: AsyncBufferedReader = new AsyncBufferedReader(new AsyncSectionIO(engine), {
    bufferSize: engine.bufferSize,
  });
  return reader;
}
