import type { OpenFlag } from "../../engine/capabilities.js";
import { labelOfName } from "../../engine/messages.js";
import { type ParsedMode, parseMode } from "../../engine/mode.js";
import type { StreamName } from "../../engine/types.js";
import { ValueError } from "../../errors.js";
import { builtin, fs, paths } from "../../host/builtins.js";
import { asBoolean, asCount, describe, wrongType } from "../../support/arguments.js";

/** A path: a string, a `file:` URL or bytes. */
export type PathLike = string | URL | Uint8Array;

/** A path or a file descriptor. */
export type FileLike = PathLike | number;

/** How a file is opened. `Descriptor` is what an `opener` returns. */
export interface FileOptions<Descriptor = number> {
  /** Whether `close` closes a descriptor that was given in place of a path. The default is `true`. */
  closefd?: boolean | undefined;
  /** Opens the path in place of `fs.openSync`, with `flags` from `fs.constants`, and returns the descriptor. */
  opener?: ((path: string, flags: number) => Descriptor) | null | undefined;
  /** With `false`, a raw call returns `null` rather than wait, and the layers throw `BlockingIOError`. */
  blocking?: boolean | undefined;
  /** The mode bits of a new file, less the umask. The default is `0o666`. A file that exists keeps its own. */
  permissions?: number | undefined;
  /** Whether a mode that creates the file also makes the folders that are missing. */
  createParents?: boolean | undefined;
}

export const FILE_OPTIONS: readonly string[] = ["closefd", "opener", "blocking", "permissions", "createParents"];

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_EXCL, O_APPEND, O_NONBLOCK = 0 } = fs.constants;
const CREATION_FLAGS = { r: 0, w: O_CREAT | O_TRUNC, x: O_CREAT | O_EXCL, a: O_CREAT | O_APPEND };

/** The flag for the directions of `mode`. */
export function accessFlag({ reads, writes }: ParsedMode): number {
  return reads && writes ? O_RDWR : writes ? O_WRONLY : O_RDONLY;
}

// Under Jest and jsdom, Node's own URLs and Buffers are no instances of the global classes.
const tagOf = (value: unknown): unknown => (value as Record<symbol, unknown> | null | undefined)?.[Symbol.toStringTag];
const isUrl = (value: unknown): value is URL => typeof value === "object" && tagOf(value) === "URL";
const isByteArray = (value: unknown): value is Uint8Array => tagOf(value) === "Uint8Array";

/** The message leaves out the password and the query, which may be secret. */
function notAFile({ protocol, host, pathname }: URL): ValueError {
  const name = host === "" ? `a ${protocol} URL` : `${protocol}//${host}${pathname}`;
  const advice = /^https?:$/.test(protocol) ? ". Use openUrl()" : "";
  return new ValueError(`cannot open ${name}: only a file: URL names a file${advice}`);
}

export function asPath(file: unknown, expected = "a path"): string | Uint8Array {
  if (isUrl(file)) {
    if (file.protocol !== "file:") throw notAFile(file);
    return asPath(builtin("node:url").fileURLToPath(file.href));
  }
  if (typeof file !== "string" && !isByteArray(file)) throw wrongType("the file", expected, file);
  if (typeof file === "string" ? file.includes("\0") : file.includes(0)) {
    throw new ValueError(`the path ${describe(pathText(file))} holds a NUL character`);
  }
  return typeof file === "string" ? file : new Uint8Array(file);
}

export function pathText(path: string | Uint8Array): string {
  return typeof path === "string" ? path : new TextDecoder().decode(path);
}

export function asDescriptor(value: unknown, name: string): number {
  const fd = asCount(value, name);
  if (fd >= 2 ** 31) throw new ValueError(`${name} must be below 2^31, not ${fd}`);
  return fd;
}

function asPermissions(value: unknown): number {
  const bits = asCount(value, "permissions");
  if (bits > 0o7777) throw new ValueError(`permissions must be mode bits, such as 0o600, not ${bits}`);
  return bits;
}

/** What a raw file tells of how it was opened. */
export interface RawFile {
  /** The path or the descriptor that the file was opened with. A URL is given as its path. */
  get name(): StreamName;
  /** The mode, such as `"rb"` or `"wb+"`. */
  get mode(): string;
  /** The absolute path, or `null` for a descriptor. */
  get path(): string | null;
  /** Whether `close` closes the descriptor. */
  get closefd(): boolean;
}

/** What only the library itself can say of how a file will be used. */
export interface FileUsage {
  /** The name of a standard stream. */
  readonly name?: string;
  /** For the lines of the raw stream. */
  readonly maxLineLength?: number | undefined;
  /** The descriptor is not looked at until it is used. */
  readonly isLazy?: boolean;
  /** The owner of the descriptor will go on from this stream's position, so read-ahead must not move it. */
  readonly sparesOffset?: boolean;
  /** Only a buffer of ours will read the file, so an asynchronous one may be read ahead of it. */
  readonly readsAhead?: boolean;
  /** Gives the flags to open with, from those of the mode. */
  readonly adjustFlags?: (flags: number) => number;
  /**
   * Gives a new, empty file to use in place of the path. Its descriptor stays the lender's, who must see that `borrower`
   * is closed or abandoned before closing it.
   */
  readonly lend?: (borrower: Borrower) => number;
}

/** The open file that has been lent a descriptor. */
export interface Borrower {
  readonly openFlag: OpenFlag;
  abandon(): void;
}

/** The arguments that name a file and say how to open it, checked. */
export class FileRequest {
  /** The path or the descriptor. */
  readonly file: StreamName;
  readonly mode: ParsedMode;
  /** The mode as the user spelt it. */
  readonly modeText: string;
  readonly closefd: boolean;
  readonly blocking: boolean;
  readonly permissions: number;
  readonly createParents: boolean;
  readonly opener: ((path: string, flags: number) => unknown) | null;
  /** What the stream calls itself. */
  readonly name: StreamName;
  readonly usage: FileUsage;
  readonly #directory: string;

  constructor(file: unknown, modeText: unknown, options: FileOptions<unknown>, usage: FileUsage = {}) {
    this.mode = parseMode(modeText);
    this.file =
      typeof file === "number" ? asDescriptor(file, "the descriptor") : asPath(file, "a path or a descriptor");
    this.name = usage.name ?? this.file;
    this.usage = usage;
    this.modeText = modeText as string;
    this.closefd = asBoolean(options.closefd, "closefd", true);
    this.blocking = asBoolean(options.blocking, "blocking", true);
    this.opener = options.opener ?? null;
    if (this.opener !== null && typeof this.opener !== "function") throw wrongType("opener", "a function", this.opener);
    this.permissions = options.permissions === undefined ? 0o666 : asPermissions(options.permissions);
    this.createParents = asBoolean(options.createParents, "createParents", false) && this.mode.access !== "r";
    if (options.permissions !== undefined && this.opener !== null) {
      throw new ValueError("permissions cannot reach a file that an opener creates: set them in the opener");
    }
    if (!this.closefd && typeof file !== "number") {
      throw new ValueError(`closefd: false would leak the descriptor of ${this.label}: use it only with a descriptor`);
    }
    this.#directory = this.pathText === undefined || paths.isAbsolute(this.pathText) ? "" : workingDirectory();
  }

  /** Whether somebody else has opened the descriptor, and so may have moved it. */
  get isInherited(): boolean {
    return typeof this.file === "number" || this.opener !== null;
  }

  /** Whether it falls to the stream to close the descriptor. */
  get ownsDescriptor(): boolean {
    return this.closefd && !this.usage.lend;
  }

  get label(): string {
    return labelOfName(this.name) as string;
  }

  get pathText(): string | undefined {
    return typeof this.file === "number" ? undefined : pathText(this.file);
  }

  get absolutePath(): string | null {
    return this.pathText === undefined ? null : paths.resolve(this.#directory, this.pathText);
  }

  get flags(): number {
    const flags = accessFlag(this.mode) | CREATION_FLAGS[this.mode.access] | (this.blocking ? 0 : O_NONBLOCK);
    return this.usage.adjustFlags?.(flags) ?? flags;
  }
}

function workingDirectory(): string {
  try {
    return process.cwd();
  } catch {
    // It has been deleted, and opening the file will say so.
    return paths.sep;
  }
}

/** The request for the arguments of a raw file's constructor, or the one that the library passed in their place. */
export function rawRequest(file: unknown, modeText: unknown, options: FileOptions<unknown>): FileRequest {
  if (file instanceof FileRequest) return file;
  const request = new FileRequest(file, modeText, options);
  if (request.modeText.includes("t")) throw new ValueError(`a raw file has no mode "${modeText}": use open() for text`);
  return request;
}
