import { CAPABILITIES, type Capabilities } from "../engine/capabilities.js";
import type { RawMode } from "../engine/mode.js";
import { callBoth, drive } from "../engine/task.js";
import type { FileStatus, StreamName } from "../engine/types.js";
import { asOptions, type BytesLike } from "../support/arguments.js";
import { RawIOBase } from "../sync/raw-io-base.js";
import { FILE, FileEngine } from "./descriptor/file-engine.js";
import {
  FILE_OPTIONS,
  type FileLike,
  type FileOptions,
  type FileRequest,
  type RawFile,
  rawRequest,
} from "./descriptor/request.js";
import { blockingCalls, type FileTask } from "./descriptor/syscalls.js";

const run = <T>(task: FileTask<T>): T => drive(task, blockingCalls);

/** A file, pipe, terminal or device, with no buffer: each read or write is a system call. */
export class FileIO extends RawIOBase implements RawFile {
  /** @internal */
  readonly [FILE]: FileEngine;
  /** @internal */
  readonly [CAPABILITIES]: Capabilities;

  /** Opens `file`. The default mode is `"r"`. */
  constructor(file: FileLike, mode?: RawMode, options?: FileOptions);
  /** @internal */
  constructor(request: FileRequest);
  constructor(file: FileLike | FileRequest, mode: RawMode = "r", options?: FileOptions) {
    super();
    const engine = new FileEngine(rawRequest(file, mode, asOptions(options, FILE_OPTIONS, "FileIO")), false);
    this[FILE] = engine;
    this[CAPABILITIES] = engine.capabilities(FileIO.prototype, run);
    if (!engine.request.usage.isLazy) run(engine.open(this));
  }

  get name(): StreamName {
    return this[FILE].request.name;
  }

  get mode(): string {
    return this[FILE].request.mode.raw;
  }

  get path(): string | null {
    return this[FILE].request.absolutePath;
  }

  get closefd(): boolean {
    return this[FILE].request.closefd;
  }

  override get closed(): boolean {
    return this[FILE].closed;
  }

  override readable(): boolean {
    return this[FILE].opened().request.mode.reads;
  }

  override writable(): boolean {
    return this[FILE].opened().request.mode.writes;
  }

  override seekable(): boolean {
    return this[FILE].opened().willSeek;
  }

  override isatty(): boolean {
    return this[FILE].opened().isTerminal;
  }

  override fileno(): number {
    return this[FILE].fileno();
  }

  override readinto(target: BytesLike): number | null {
    return run(this[FILE].readinto(target));
  }

  override write(data: BytesLike): number | null {
    return run(this[FILE].write(data));
  }

  override seek(offset: number, whence?: number): number {
    return this[FILE].trySeek(offset, whence) ?? run(this[FILE].seek(offset, whence));
  }

  override truncate(size?: number | null): number {
    return run(this[FILE].truncate(size));
  }

  /** The file's status now. */
  stat(): FileStatus {
    return run(this[FILE].stat());
  }

  /** Waits until all that has been written is on the disk. */
  sync(): void {
    run(this[FILE].sync());
  }

  override close(): void {
    const close = (): void => run(this[FILE].close());
    if (this.flush === RawIOBase.prototype.flush || this.closed) close();
    else callBoth(() => this.flush(), close);
  }
}
