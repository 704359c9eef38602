import { INTERNALS, type Internals } from "../engine/internals.js";
import type { RawMode } from "../engine/mode.js";
import type { FileStatus } from "../engine/types.js";
import { asOptions, type BytesLike } from "../support/arguments.js";
import { drive } from "../sync/driver.js";
import type { ClassOf } from "../sync/facts.js";
import { callBoth } from "../sync/io-base.js";
import { RawIOBase } from "../sync/raw-io-base.js";
import { FileEngine } from "./descriptor/file-engine.js";
import { FILE_OPTIONS, type FileLike, type FileOptions, type FileRequest, rawRequest } from "./descriptor/request.js";
import { blockingCalls, type FileTask } from "./descriptor/syscalls.js";
import { FILE, type FileFacts, withFileFacts } from "./file-facts.js";

const run = <T>(task: FileTask<T>): T => drive(task, blockingCalls);

const Base: ClassOf<RawIOBase & FileFacts> = withFileFacts(RawIOBase);

/** A file, pipe, terminal or device, with no buffer: each read or write is a system call. */
export class FileIO extends Base {
  /** @internal */
  declare [FILE]: FileEngine;
  /** @internal */
  declare [INTERNALS]: Internals;

  /** Opens `file`. The default mode is `"r"`. */
  constructor(file: FileLike, mode?: RawMode, options?: FileOptions);
  /** @internal */
  constructor(request: FileRequest);
  constructor(file: FileLike | FileRequest, mode: RawMode = "r", options?: FileOptions) {
    super();
    const engine = new FileEngine(rawRequest(file, mode, asOptions(options, FILE_OPTIONS, "FileIO")), false);
    this[FILE] = engine;
    this[INTERNALS] = engine.internals(FileIO.prototype, run);
    if (!engine.request.isLazy) run(engine.open(this));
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
