import type { BytesLike } from "../support/arguments.js";

/** The size of a buffer when none is given, in bytes. */
export const DEFAULT_BUFFER_SIZE = 131072;
/** `seek` counts from the start. */
export const SEEK_SET = 0;
/** `seek` counts from the current position. */
export const SEEK_CUR = 1;
/** `seek` counts from the end. */
export const SEEK_END = 2;

/** A line iterator. It has the helpers, such as `filter` and `take`, where the compiler's `lib` and the runtime do. */
export type Lines<T> = IterableIterator<T> & Omit<ReturnType<T[]["values"]>, keyof IterableIterator<T> | symbol>;

/** A value on the synchronous stack, a promise on the asynchronous one. */
export type Awaitable<T> = T | Promise<T>;

/** What a stream of `T` accepts. */
export type Input<T> = T extends string ? string : BytesLike;

/** A place in a text stream: the byte offset, or an opaque string where decoder state is needed. It survives JSON. */
export type TextPosition = number | string;

/** `null` reads any line end as `"\n"`, `""` reads any and keeps it, and the others are the one line end in use. */
export type Newline = null | "" | "\n" | "\r" | "\r\n";

/** The line ends met so far: none, one kind, or several. */
export type NewlinesSeen = null | string | string[];

/** What a file was opened with: a path or a descriptor. */
export type StreamName = string | number | Uint8Array;

/** Anything that can be read in pieces. */
export interface Reader<T> {
  /** Returns at most `size` items, or all that is left; nothing at the end; `null` if it would block. */
  read(size?: number): T | null;
}

/** Anything that can be written to. */
export interface Writer<T> {
  /** Returns how many items it took; `null` if it would block. */
  write(data: T): number | null;
}

/** The parts of Node's `fs.Stats` that every runtime gives. */
export interface FileStatus {
  /** The length in bytes. */
  size: number;
  /** The kind of file and its permissions, as bits. */
  mode: number;
  /** The device that holds the file. */
  dev: number;
  /** The number of the file on that device. */
  ino: number;
  /** The count of hard links. */
  nlink: number;
  /** The owner. */
  uid: number;
  /** The group. */
  gid: number;
  /** The device that the file stands for, if it is one. */
  rdev: number;
  /** The preferred size of a read or write. */
  blksize: number;
  /** The count of 512-byte blocks in use. */
  blocks: number;
  /** `atime` in milliseconds since 1970. */
  atimeMs: number;
  /** `mtime` in milliseconds since 1970. */
  mtimeMs: number;
  /** `ctime` in milliseconds since 1970. */
  ctimeMs: number;
  /** `birthtime` in milliseconds since 1970. */
  birthtimeMs: number;
  /** When it was last read. */
  atime: Date;
  /** When its content last changed. */
  mtime: Date;
  /** When its content or status last changed. */
  ctime: Date;
  /** When it was made. */
  birthtime: Date;
  /** Whether it is a regular file. */
  isFile(): boolean;
  /** Whether it is a directory. */
  isDirectory(): boolean;
  /** Whether it is a pipe. */
  isFIFO(): boolean;
  /** Whether it is a socket. */
  isSocket(): boolean;
  /** Whether it is a terminal or a like device. */
  isCharacterDevice(): boolean;
  /** Whether it is a disk or a like device. */
  isBlockDevice(): boolean;
}

/** What every layer tells of the file under it. */
export interface FileLayer {
  /** What the file was opened with, if there is one. */
  get name(): StreamName | undefined;
  /** The mode of the file, if there is one. */
  get mode(): string | undefined;
  /** The absolute path of the file, or `null`. */
  get path(): string | null;
  /** Flushes, and gives the file's status. */
  stat(): Awaitable<FileStatus>;
  /** Flushes, and waits until the data is on the disk. */
  sync(): Awaitable<void>;
}

/** What a text layer tells of its settings. */
export interface TextLayer extends FileLayer {
  /** How line ends are found and translated. */
  get newline(): Newline;
  /** Whether each write that holds a line end is flushed. */
  get lineBuffering(): boolean;
  /** The option as it was given. Text always reaches the binary stream at once. */
  get writeThrough(): boolean;
}

/** The options of `.lines()`. */
export interface LineOptions<Delimiter = string | BytesLike> {
  /** Keep each line's end. The default is `false`. */
  keepEnds?: boolean | undefined;
  /** What ends a line, in place of a newline. A binary stream takes a string as UTF-8. */
  delimiter?: Delimiter | undefined;
  /** Go from the last line of a seekable stream to its first, without moving its position. */
  reverse?: boolean | undefined;
  /** Only the lines whose first byte lies at this offset or later, each whole. It needs what `reverse` needs. */
  start?: number | undefined;
  /** Only the lines whose first byte lies before this offset, each whole. The stream's position does not move. */
  end?: number | undefined;
}

/** The options that every layer takes. */
export interface LayerOptions {
  /** Whether `close` also closes the stream underneath. The default is `true`. */
  closeInner?: boolean | undefined;
  /** The longest line, its end included, in bytes or characters. The default is 2^28. */
  maxLineLength?: number | undefined;
}

/** The options of the buffered layers. */
export interface BufferOptions extends LayerOptions {
  /** The size of the buffer in bytes. */
  bufferSize?: number | undefined;
}

/** How text becomes bytes and back. */
export interface EncodingOptions {
  /** An encoding's name, or `"locale"`. With none, a byte-order mark decides, and otherwise it is UTF-8. */
  encoding?: string | null | undefined;
  /** The name of an error handler. The default is `"strict"`. */
  errors?: string | null | undefined;
  /** How line ends are found and translated. The default is `null`. */
  newline?: Newline | undefined;
}

/** What `reconfigure` can change. */
export interface TextOptions extends EncodingOptions {
  /** Flush after every write that holds a line end. */
  lineBuffering?: boolean | null | undefined;
  /** Pass each write to the binary stream at once. Text is never held back here, so this is always in effect. */
  writeThrough?: boolean | null | undefined;
}

/** What a layer may ask of the stream under it without waiting. */
export interface StreamInfo {
  /** Whether the stream has been closed. */
  readonly closed?: boolean;
  /** Names the stream in error messages. */
  readonly name?: StreamName | undefined;
  /** A mode that begins with `"a"` says that every write goes to the end. */
  readonly mode?: string | undefined;
  /** The absolute path of the file, if there is one. */
  readonly path?: string | null;
  /** Without this, a stream is readable if it has `readinto` or `read`. */
  readable?(): boolean;
  /** Without this, a stream is writable if it has `write`. */
  writable?(): boolean;
  /** Without this, a stream is seekable if it has `seek`. */
  seekable?(): boolean;
  /** Whether the stream is a terminal. */
  isatty?(): boolean;
  /** The file descriptor. */
  fileno?(): number;
}

/** What an asynchronous layer can stand on. One way to read or to write is enough. */
export interface AsyncByteStream extends StreamInfo {
  /** Reads into `target`, and gives the count: 0 at the end, `null` if it would block. */
  readinto?(target: Uint8Array): Awaitable<number | null>;
  /** At most `size` bytes: none at the end, `null` if it would block. */
  read?(size: number): Awaitable<BytesLike | null>;
  /** Takes some of `bytes`, and gives the count; `null` if it would block. */
  write?(bytes: Uint8Array): Awaitable<number | null>;
  /** Moves to `offset`, counted from `whence`, and gives the new position. */
  seek?(offset: number, whence: number): Awaitable<number>;
  /** The position. Without this, `seek(0, SEEK_CUR)` is asked. */
  tell?(): Awaitable<number>;
  /** Makes the stream `size` bytes long, and gives that size. */
  truncate?(size: number): Awaitable<number>;
  /** Passes on all that has been written. */
  flush?(): unknown;
  /** Releases the stream. */
  close?(): unknown;
}

/** What a synchronous layer can stand on: an {@link AsyncByteStream} whose calls answer at once. */
export interface ByteStream extends AsyncByteStream {
  readinto?(target: Uint8Array): number | null;
  read?(size: number): BytesLike | null;
  write?(bytes: Uint8Array): number | null;
  seek?(offset: number, whence: number): number;
  tell?(): number;
  truncate?(size: number): number;
}
