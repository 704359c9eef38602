import type { AsyncBufferedRandom, AsyncBufferedWriter } from "../../async/buffered.js";
import { type CallOptions, optional, type Size, withoutSignal } from "../../async/call-options.js";
import { SCHEDULER } from "../../async/io-base.js";
import { ASYNC_LAYERS } from "../../async/layers.js";
import { AsyncRawIOBase } from "../../async/raw-io-base.js";
import { type Scheduler, schedulerFor } from "../../async/scheduler.js";
import type { AsyncTextIOWrapper } from "../../async/text-io-wrapper.js";
import { CAPABILITIES, type Capabilities } from "../../engine/capabilities.js";
import type { BinaryMode, BinaryUpdateMode, BinaryWriteMode, TextMode } from "../../engine/mode.js";
import { type BinaryOnly, buildStack } from "../../engine/stack.js";
import type { FileStatus } from "../../engine/types.js";
import type { BytesLike } from "../../support/arguments.js";
import { snapshot } from "../../support/bytes.js";
import { AsyncFileIO } from "../async-file-io.js";
import { TemporaryEngine, type TemporaryOptions } from "./temporary-engine.js";

class AsyncTemporaryIO extends AsyncRawIOBase {
  readonly [CAPABILITIES]: Capabilities;
  readonly [SCHEDULER]: Scheduler;
  readonly #engine: TemporaryEngine;

  constructor(engine: TemporaryEngine) {
    super();
    this.#engine = engine;
    this[CAPABILITIES] = engine.capabilities(AsyncTemporaryIO.prototype);
    this[SCHEDULER] = schedulerFor({ label: engine.label, canSeek: true }, false);
  }

  get name(): string | undefined {
    return this.#engine.path ?? undefined;
  }

  get path(): string | null {
    return this.#engine.path;
  }

  override get closed(): boolean {
    return this.#engine.closed;
  }

  override readable(): boolean {
    return this.#engine.plan.mode.reads;
  }

  override writable(): boolean {
    return true;
  }

  override seekable(): boolean {
    return true;
  }

  override fileno(): number {
    return this.#engine.fileno();
  }

  override readinto(target: BytesLike, options?: CallOptions): Promise<number | null> {
    return this[SCHEDULER].run("write", this.#engine.readinto(target), null, options);
  }

  override write(data: BytesLike, options?: CallOptions): Promise<number | null> {
    return this[SCHEDULER].run("write", this.#engine.write(snapshot(data)), null, options);
  }

  override seek(offset: number, whence?: number | CallOptions, options?: CallOptions): Promise<number> {
    const [origin, call] = optional(whence, options);
    return this[SCHEDULER].run("write", this.#engine.seek(offset, origin), null, call);
  }

  override truncate(size?: Size, options?: CallOptions): Promise<number> {
    const [length, call] = optional(size, options);
    return this[SCHEDULER].run("write", this.#engine.truncate(length), null, call);
  }

  stat(options?: CallOptions): Promise<FileStatus> {
    return this[SCHEDULER].run("write", this.#engine.stat(), null, options);
  }

  sync(options?: CallOptions): Promise<void> {
    return this[SCHEDULER].run("write", this.#engine.sync(), null, options);
  }

  override close(options?: CallOptions): Promise<void> {
    return this[SCHEDULER].close(this.#engine.close(), null, options);
  }
}

type Options = TemporaryOptions & CallOptions;
type BinaryOptions = BinaryOnly<Options>;

/** Makes a private file with a `path` and a name of its own, which is removed at close, collection or exit. */
export function openTemporary(options?: BinaryOptions): Promise<AsyncBufferedRandom>;
/** Makes a temporary file as a raw stream. */
export function openTemporary(
  mode: BinaryMode,
  options: BinaryOptions & { buffering: 0 },
): Promise<AsyncRawIOBase & { readonly path: string | null }>;
/** Makes a temporary file to write and read bytes. With `maxMemory`, its `path` is `null` until it grows past that. */
export function openTemporary(
  mode: BinaryUpdateMode | undefined,
  options?: BinaryOptions,
): Promise<AsyncBufferedRandom>;
/** Makes a temporary file to write bytes, which another program can read at its `path` after a `flush`. */
export function openTemporary(mode: BinaryWriteMode, options?: BinaryOptions): Promise<AsyncBufferedWriter>;
/** Makes a temporary file of text. */
export function openTemporary(mode: TextMode, options?: Options): Promise<AsyncTextIOWrapper>;
export async function openTemporary(second?: unknown, third?: object): Promise<unknown> {
  const engine = new TemporaryEngine(second, third, (request) => AsyncFileIO.open(request, undefined), ["signal"]);
  const raw = new AsyncTemporaryIO(engine);
  await raw[SCHEDULER].run("write", engine.open(raw), null, withoutSignal(engine.plan.options as Options)[1]);
  return buildStack(ASYNC_LAYERS, raw, engine.plan);
}
