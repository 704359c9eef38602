import { findEncoding } from "../../codecs/registry.js";
import type { Capabilities } from "../../engine/capabilities.js";
import { asWhence, closedError, notReadable, seekTarget } from "../../engine/messages.js";
import { planStack, type StackOptions, type StackPlan } from "../../engine/stack.js";
import { ask, bothOf, immediately, type Task } from "../../engine/task.js";
import type { Awaitable, FileStatus } from "../../engine/types.js";
import { UnsupportedOperation, ValueError } from "../../errors.js";
import { builtin, fs, paths } from "../../host/builtins.js";
import { type Cleanup, unwatch, watch } from "../../host/cleanup.js";
import { codeOf, translated } from "../../host/os-errors.js";
import { asBytes, asCount, asText, describe } from "../../support/arguments.js";
import { BytesIO } from "../../sync/bytes-io.js";
import { asPath, FileRequest, type PathLike, pathText } from "../descriptor/request.js";

/** The options of `openTemporary`. */
export interface TemporaryOptions extends StackOptions {
  /** Where the file is made. The default is the system's folder for temporary files. */
  directory?: PathLike | undefined;
  /** The end of the file's name, such as `".csv"`. */
  suffix?: string | undefined;
  /** The content stays in memory until it has more bytes than this. Without it, the file is made at once. */
  maxMemory?: number | undefined;
  /** The mode bits of the file, less the umask. The default is `0o600`. */
  permissions?: number | undefined;
  /** Whether `directory` is made if it is missing. */
  createParents?: boolean | undefined;
}

const OPTIONS = [
  "buffering",
  "encoding",
  "errors",
  "newline",
  "maxLineLength",
  "directory",
  "suffix",
  "maxMemory",
  "permissions",
  "createParents",
];

/** A raw file of either stack. */
interface File {
  readinto(target: Uint8Array): Awaitable<number | null>;
  write(bytes: Uint8Array): Awaitable<number | null>;
  seek(offset: number, whence: number): Awaitable<number>;
  truncate(size?: number | null): Awaitable<number>;
  stat(): Awaitable<FileStatus>;
  sync(): Awaitable<void>;
  fileno(): number;
  close(): Awaitable<void>;
}

type TemporaryTask<T> = Task<T, null>;

/** The content of a temporary file, in memory or on disk, and its removal. It serves both stacks. */
export class TemporaryEngine implements Cleanup {
  readonly label = "the temporary file";
  readonly plan: StackPlan<TemporaryOptions>;
  closed = false;
  readonly #request: FileRequest;
  readonly #open: (request: FileRequest) => Awaitable<File>;
  readonly #maxMemory: number;
  readonly #memory = new BytesIO();
  #file: File | null = null;

  /** `second` and `third` are a mode and options, or only options. Checks them, and touches nothing. */
  constructor(
    second: unknown,
    third: object | undefined,
    open: (request: FileRequest) => Awaitable<File>,
    more: readonly string[] = [],
  ) {
    const hasNoMode = typeof second === "object" && second !== null && third === undefined;
    const [mode = "w+b", given] = hasNoMode ? [undefined, second] : [second, third];
    this.plan = planStack<TemporaryOptions>(mode, given, [...OPTIONS, ...more], "openTemporary()", findEncoding);
    const { directory, suffix = "", maxMemory, permissions = 0o600, createParents } = this.plan.options;
    if (!this.plan.mode.writes)
      throw new ValueError(`a temporary file begins empty, so the mode "${mode}" has nothing to read: use "w+"`);
    if (/[\\/\0]/.test(asText(suffix, "suffix")))
      throw new ValueError(`the suffix ${describe(suffix)} is not a part of a name`);
    const folder = directory === undefined ? builtin("node:os").tmpdir() : pathText(asPath(directory));
    const path = paths.resolve(folder, `layerio-${crypto.randomUUID()}${suffix}`);
    this.#request = new FileRequest(path, "x+b", { permissions, createParents });
    this.#maxMemory =
      maxMemory === undefined ? -1 : maxMemory === Infinity ? Infinity : asCount(maxMemory, "maxMemory");
    this.#open = open;
  }

  get path(): string | null {
    return this.#file && this.#request.absolutePath;
  }

  /** What a raw stream with this `prototype` offers. */
  capabilities(prototype: object): Capabilities {
    return {
      prototype,
      stack: { label: this.label },
      memoryLeft: () => (this.#file ? Infinity : this.#maxMemory - this.#memory.tell()),
      // Output that nobody could read any more is no loss.
      output: { isFailureKnown: true },
    };
  }

  /** From now on the file is removed even if `owner` is dropped, or is open at exit. */
  *open(owner: object): TemporaryTask<void> {
    watch(owner, this);
    try {
      if (this.#maxMemory < 0) yield* this.onDisk();
    } catch (error) {
      unwatch(this);
      throw error;
    }
  }

  *readinto(target: unknown): TemporaryTask<number | null> {
    if (!this.plan.mode.reads) throw notReadable(this.label);
    return yield* ask(() => this.#content().readinto(asBytes(target, "the target")));
  }

  *write(data: unknown): TemporaryTask<number | null> {
    const bytes = asBytes(data, "the data");
    if (this.#content() === this.#memory && bytes.length > 0 && this.#memory.tell() + bytes.length > this.#maxMemory)
      yield* this.onDisk();
    return yield* ask(() => this.#content().write(bytes));
  }

  *seek(offset: number, whence: unknown): TemporaryTask<number> {
    const memory = this.#memory;
    if (this.#content() === memory)
      return memory.seek(seekTarget(this.#request, offset, whence, memory.tell(), memory.getbuffer().length));
    return yield* ask(() => this.#content().seek(offset, asWhence(whence)));
  }

  *truncate(size: unknown): TemporaryTask<number> {
    const length = size === undefined || size === null ? yield* this.seek(0, 1) : asCount(size, "size");
    const memory = this.#memory;
    if (this.#content() === memory && length > this.#maxMemory) yield* this.onDisk();
    if (this.#content() === memory && length > memory.getbuffer().length) {
      // A file grows with zeros, which a BytesIO does only for a write.
      const position = memory.tell();
      memory.seek(length - 1);
      memory.write(new Uint8Array(1));
      memory.seek(position);
    }
    return yield* ask(() => this.#content().truncate(length));
  }

  *stat(): TemporaryTask<FileStatus> {
    const file = yield* this.onDisk();
    return yield* ask(() => file.stat());
  }

  *sync(): TemporaryTask<void> {
    if (this.#content() === this.#file) yield () => this.#file?.sync();
  }

  fileno(): number {
    const content = this.#content();
    if (content === this.#file) return content.fileno();
    throw new UnsupportedOperation(`${this.label} is still in memory: stat() moves it to disk`);
  }

  /** Moves the content to the file, unless it is there. If that fails, it stays in memory. */
  *onDisk(): TemporaryTask<File> {
    const content = this.#content();
    if (content === this.#file) return content;
    const file = yield* ask<File, null>(() => this.#open(this.#request));
    try {
      let rest = this.#memory.getbuffer();
      while (rest.length > 0) rest = rest.subarray((yield () => file.write(rest)) as number);
      yield () => file.seek(this.#memory.tell(), 0);
    } catch (error) {
      yield* bothOf(
        immediately(() => {
          throw error;
        }),
        this.#discard(file),
      );
    }
    this.#file = file;
    this.#memory.close();
    return file;
  }

  *close(): TemporaryTask<void> {
    if (this.closed) return;
    this.closed = true;
    this.#memory.close();
    try {
      if (this.#file) yield* this.#discard(this.#file);
    } finally {
      unwatch(this);
    }
  }

  onCollected(): void {
    this.onExit();
  }

  /** The file may be in the making. One that its user has renamed or removed is no failure. */
  onExit(): void {
    try {
      fs.unlinkSync(this.#request.absolutePath as string);
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw translated(error, this.#request.label, this.#request.pathText);
    }
  }

  /** The name goes first: that is quick while the file is open, and the space is freed by the close. */
  #discard(file: File): TemporaryTask<void> {
    return bothOf(
      immediately(() => this.onExit()),
      ask<void, null>(() => file.close()),
    );
  }

  #content(): File | BytesIO {
    if (this.closed) throw closedError(this.label);
    return this.#file ?? this.#memory;
  }
}
