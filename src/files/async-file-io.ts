import { raceAbort } from "../async/abort.js";
import { type CallOptions, optional, type Size, signalOf, withoutSignal } from "../async/call-options.js";
import { SCHEDULER } from "../async/io-base.js";
import { AsyncRawIOBase } from "../async/raw-io-base.js";
import { Scheduler } from "../async/scheduler.js";
import { UnfinishedWrites } from "../async/unfinished-writes.js";
import { CAPABILITIES, type Capabilities, newGate } from "../engine/capabilities.js";
import type { RawMode } from "../engine/mode.js";
import type { Side } from "../engine/port.js";
import { drive, immediately } from "../engine/task.js";
import { rethrow } from "../engine/traces.js";
import type { Awaitable, ByteStream, FileStatus, StreamName } from "../engine/types.js";
import { asOptions, type BytesLike } from "../support/arguments.js";
import { snapshot } from "../support/bytes.js";
import { FILE, FileEngine } from "./descriptor/file-engine.js";
import { PooledCalls } from "./descriptor/pooled-calls.js";
import { ReadAheadCalls } from "./descriptor/read-ahead-calls.js";
import {
  FILE_OPTIONS,
  type FileLike,
  type FileOptions,
  type FileRequest,
  type RawFile,
  rawRequest,
} from "./descriptor/request.js";
import { blockingCalls, type FileTask } from "./descriptor/syscalls.js";

/** How an asynchronous file is opened. */
export type AsyncFileOptions = FileOptions<Awaitable<number>>;

/** A file, pipe, terminal or device, with no buffer. Its calls never block the event loop. */
export class AsyncFileIO extends AsyncRawIOBase implements RawFile {
  /** @internal */
  readonly [FILE]: FileEngine;
  /** @internal */
  readonly [CAPABILITIES]: Capabilities;
  /** @internal */
  readonly [SCHEDULER]: Scheduler;
  readonly #calls: PooledCalls;
  readonly #writes: UnfinishedWrites;
  readonly #opening: Promise<void> | undefined;

  /** Returns at once: calls wait until the file is open, and reject if that fails. See also `AsyncFileIO.open`. */
  constructor(file: FileLike, mode?: RawMode, options?: AsyncFileOptions);
  /** @internal */
  constructor(file: FileLike | FileRequest, mode?: RawMode, options?: AsyncFileOptions, call?: CallOptions);
  constructor(file: FileLike | FileRequest, mode: RawMode = "r", options?: AsyncFileOptions, call?: CallOptions) {
    super();
    const engine = new FileEngine(rawRequest(file, mode, asOptions(options, FILE_OPTIONS, "AsyncFileIO")), true);
    const { reads, writes } = engine.request.mode;
    const gate = newGate();
    this[FILE] = engine;
    this.#writes = new UnfinishedWrites(engine.label);
    this[CAPABILITIES] = engine.capabilities(AsyncFileIO.prototype, (task) => this.#run("read", task), {
      blockingWriter: () => (this[SCHEDULER].writeQueue.gate.busy ? null : blockingWriter(engine)),
    });
    this[SCHEDULER] = new Scheduler(
      {
        label: engine.label,
        get canSeek(): boolean {
          if (engine.isClassified) return engine.canSeek;
          // `close` must end the wait of a named pipe that is still being opened.
          return engine.closed || engine.request.isInherited || engine.willSeek;
        },
        gate,
        writeGate: reads && writes && !this.seekable() ? newGate() : gate,
      },
      true,
    );
    this.#calls = new (engine.request.usage.readsAhead ? ReadAheadCalls : PooledCalls)(this[SCHEDULER], this);
    if (engine.request.usage.isLazy) return;
    this.#opening = this[SCHEDULER].runAlone(engine.open(this, call !== undefined), this.#calls, call);
    this.#opening.catch(() => {});
  }

  /** Like the constructor, but settles once the file is open. */
  static open(file: FileLike, mode?: RawMode, options?: AsyncFileOptions & CallOptions): Promise<AsyncFileIO>;
  /** @internal */
  static open(request: FileRequest, mode: undefined, options?: CallOptions): Promise<AsyncFileIO>;
  static async open(
    file: FileLike | FileRequest,
    mode?: RawMode,
    options?: AsyncFileOptions & CallOptions,
  ): Promise<AsyncFileIO> {
    const [fileOptions, call] = withoutSignal(options);
    const signal = signalOf(call);
    signal?.throwIfAborted();
    const raw = new AsyncFileIO(file, mode, fileOptions, call);
    const opening = raw.#opening as Promise<void>;
    const engine = raw[FILE];
    try {
      await raceAbort(opening, signal);
    } catch (error) {
      if (signal?.aborted && engine.isClassified && engine.kind.mayWait) {
        // The wait for a writer ends at once. Until it has, a writer could come, and must not lose what it sends.
        await opening;
      } else {
        void opening.then(() => engine.abandon()).catch(() => {});
        rethrow(error);
      }
    }
    return raw;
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

  override readinto(target: BytesLike, options?: CallOptions): Promise<number | null> {
    return this.#run("read", this[FILE].readinto(target), options);
  }

  override write(data: BytesLike, options?: CallOptions): Promise<number | null> {
    return this.#writes.track(this, this.#run("write", this[FILE].write(snapshot(data)), options));
  }

  override seek(offset: number, whence?: number | CallOptions, options?: CallOptions): Promise<number> {
    const [origin, call] = optional(whence, options);
    if (this.#calls instanceof ReadAheadCalls && (offset !== 0 || origin !== 1)) this.#calls.forget();
    return this.#run("write", this[FILE].seek(offset, origin), call);
  }

  override truncate(size?: Size, options?: CallOptions): Promise<number> {
    const [length, call] = optional(size, options);
    return this.#run("write", this[FILE].truncate(length), call);
  }

  override flush(options?: CallOptions): Promise<void> {
    const check = immediately(() => void this[FILE].opened());
    return this.#run("write", check, options);
  }

  /** The file's status after the earlier calls. */
  stat(options?: CallOptions): Promise<FileStatus> {
    return this.#run("write", this[FILE].stat(), options);
  }

  /** Waits until all that has been written is on the disk. */
  sync(options?: CallOptions): Promise<void> {
    return this.#run("write", this[FILE].sync(), options);
  }

  override close(options?: CallOptions): Promise<void> {
    return this[SCHEDULER].close(this[FILE].close(), this.#calls, options);
  }

  #run<T>(side: Side, task: FileTask<T>, options?: CallOptions): Promise<T> {
    return this[SCHEDULER].run(side, task, this.#calls, options);
  }
}

function blockingWriter(engine: FileEngine): ByteStream {
  const run = <T>(task: FileTask<T>): T => drive(task, blockingCalls);
  const writer = {
    write: (bytes: Uint8Array) => run(engine.write(bytes)),
    seek: (offset: number, whence: number) => run(engine.seek(offset, whence)),
  };
  return Object.assign(writer, { [CAPABILITIES]: engine.capabilities(writer, run) });
}
