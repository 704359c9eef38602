import { CAPABILITIES, type Capabilities } from "../../engine/capabilities.js";
import type { BinaryMode, BinaryUpdateMode, BinaryWriteMode, TextMode } from "../../engine/mode.js";
import { type BinaryOnly, buildStack } from "../../engine/stack.js";
import { drive } from "../../engine/task.js";
import type { FileStatus } from "../../engine/types.js";
import type { BytesLike } from "../../support/arguments.js";
import type { BufferedRandom, BufferedWriter } from "../../sync/buffered.js";
import { LAYERS } from "../../sync/layers.js";
import { RawIOBase } from "../../sync/raw-io-base.js";
import type { TextIOWrapper } from "../../sync/text-io-wrapper.js";
import { FileIO } from "../file-io.js";
import { TemporaryEngine, type TemporaryOptions } from "./temporary-engine.js";

class TemporaryIO extends RawIOBase {
  readonly [CAPABILITIES]: Capabilities;
  readonly #engine: TemporaryEngine;

  constructor(engine: TemporaryEngine) {
    super();
    this.#engine = engine;
    this[CAPABILITIES] = engine.capabilities(TemporaryIO.prototype);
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
    return drive(this.#engine.onDisk(), null).fileno();
  }

  override readinto(target: BytesLike): number | null {
    return drive(this.#engine.readinto(target), null);
  }

  override write(data: BytesLike): number | null {
    return drive(this.#engine.write(data), null);
  }

  override seek(offset: number, whence?: number): number {
    return drive(this.#engine.seek(offset, whence), null);
  }

  override truncate(size?: number | null): number {
    return drive(this.#engine.truncate(size), null);
  }

  stat(): FileStatus {
    return drive(this.#engine.stat(), null);
  }

  sync(): void {
    drive(this.#engine.sync(), null);
  }

  override close(): void {
    drive(this.#engine.close(), null);
  }
}

type Options = TemporaryOptions;
type BinaryOptions = BinaryOnly<Options>;

/** Makes a private file with a `path` and a name of its own, which is removed at close, collection or exit. */
export function openTemporary(options?: BinaryOptions): BufferedRandom;
/** Makes a temporary file as a raw stream. */
export function openTemporary(
  mode: BinaryMode,
  options: BinaryOptions & { buffering: 0 },
): RawIOBase & { readonly path: string | null };
/** Makes a temporary file to write and read bytes. With `maxMemory`, its `path` is `null` until it grows past that. */
export function openTemporary(mode: BinaryUpdateMode | undefined, options?: BinaryOptions): BufferedRandom;
/** Makes a temporary file to write bytes, which another program can read at its `path` after a `flush`. */
export function openTemporary(mode: BinaryWriteMode, options?: BinaryOptions): BufferedWriter;
/** Makes a temporary file of text. */
export function openTemporary(mode: TextMode, options?: Options): TextIOWrapper;
export function openTemporary(second?: unknown, third?: object): unknown {
  const engine = new TemporaryEngine(second, third, (request) => new FileIO(request));
  const raw = new TemporaryIO(engine);
  drive(engine.open(raw), null);
  return buildStack(LAYERS, raw, engine.plan);
}
