import { brand, countAs } from "./brand.js";

/** What an {@link OSError} knows about the failed call. */
type OSErrorDetails = { [Fact in "code" | "errno" | "syscall" | "path"]?: OSError[Fact] | undefined } & {
  cause?: unknown;
};

/** A failure of the operating system, or of a stream that stands in for it. */
export class OSError extends Error {
  override name = "OSError";
  /** Node's name for the failure, such as `"ENOENT"`. */
  readonly code: string;
  /** Node's (negative) number for the failure. */
  readonly errno: number | undefined;
  /** The system call that failed. */
  readonly syscall: string | undefined;
  /** The file it failed on. */
  readonly path: string | undefined;
  /** The HTTP status, if the failure is a server's answer to `openUrl`. */
  declare readonly status?: number;

  constructor(message?: string, details: OSErrorDetails = {}) {
    super(message, "cause" in details ? { cause: details.cause } : undefined);
    this.code = details.code ?? (new.target as typeof OSError).defaultCode;
    this.errno = details.errno;
    this.syscall = details.syscall;
    this.path = details.path;
  }

  protected static defaultCode = "EIO";
}

/** Another name for {@link OSError}. */
export const IOError: typeof OSError = OSError;
/** Another name for {@link OSError}. */
export type IOError = OSError;

/** The reader of a pipe or socket has gone. */
export class BrokenPipeError extends OSError {
  override name = "BrokenPipeError";
  protected static override defaultCode = "EPIPE";
}

/** A non-blocking stream cannot go on yet. All state is kept: call again later. */
export class BlockingIOError extends OSError {
  override name = "BlockingIOError";
  protected static override defaultCode = "EAGAIN";
  /** How much of a `write` was taken, in bytes or characters. Write only the rest again. */
  readonly charactersWritten: number;

  constructor(message?: string, details: OSErrorDetails & { charactersWritten?: number } = {}) {
    super(message, details);
    this.charactersWritten = details.charactersWritten ?? 0;
  }
}

/** The stream cannot do this at all. It is `instanceof` both {@link OSError} and {@link ValueError}. */
export class UnsupportedOperation extends OSError {
  override name = "UnsupportedOperation";
  protected static override defaultCode = "ERR_UNSUPPORTED_OPERATION";
}

/** An argument has the right type but a bad value, or the stream is closed or detached. */
export class ValueError extends Error {
  override name = "ValueError";
  /** A stable name for the kind of failure. */
  readonly code: string;

  constructor(message?: string, code = "ERR_INVALID_VALUE") {
    super(message);
    this.code = code;
  }

  /** Counts an {@link UnsupportedOperation} as a `ValueError` too. */
  declare static [Symbol.hasInstance]: (value: unknown) => boolean;
}

/** Bytes that are not text in the encoding. Nothing was consumed. */
export class UnicodeDecodeError extends ValueError {
  override name = "UnicodeDecodeError";
  /** The encoding that was tried. */
  readonly encoding: string;
  /** What is wrong with the bytes. */
  readonly reason: string;
  /** The bad bytes. */
  readonly bytes: Uint8Array;
  /** Where the bad bytes begin, counted from the start of the stream. */
  readonly offset: number;

  constructor(message: string, details: Pick<UnicodeDecodeError, "encoding" | "reason" | "bytes" | "offset">) {
    super(message, "ERR_UNICODE_DECODE");
    this.encoding = details.encoding;
    this.reason = details.reason;
    this.bytes = details.bytes;
    this.offset = details.offset;
  }
}

/** Characters that the encoding cannot hold. Nothing was written. */
export class UnicodeEncodeError extends ValueError {
  override name = "UnicodeEncodeError";
  /** The encoding that was tried. */
  readonly encoding: string;
  /** Why the characters cannot be encoded. */
  readonly reason: string;
  /** The bad characters. */
  readonly characters: string;
  /** The index of the first bad character in the text, in code points. */
  readonly start: number;
  /** The index after the last bad character, in code points. */
  readonly end: number;

  constructor(
    message: string,
    details: Pick<UnicodeEncodeError, "encoding" | "reason" | "characters" | "start" | "end">,
  ) {
    super(message, "ERR_UNICODE_ENCODE");
    this.encoding = details.encoding;
    this.reason = details.reason;
    this.characters = details.characters;
    this.start = details.start;
    this.end = details.end;
  }
}

/** No encoding or error handler has this name. */
export class LookupError extends Error {
  override name = "LookupError";
  /** A stable name for the kind of failure. */
  readonly code: string = "ERR_LOOKUP";
}

/** The stream ended before `readexactly` or `readuntil` had all they need. Nothing was consumed. */
export class IncompleteReadError extends Error {
  override name = "IncompleteReadError";
  /** A stable name for the kind of failure. */
  readonly code: string = "ERR_INCOMPLETE_READ";
  /** A copy of the bytes that were left. */
  readonly partial: Uint8Array;

  constructor(message: string, partial: Uint8Array) {
    super(message);
    this.partial = partial;
  }
}

/** A result would pass `maxLineLength` or what the engine can hold. Nothing was consumed: go on in pieces. */
export class LimitError extends Error {
  override name = "LimitError";
  /** A stable name for the kind of failure. */
  readonly code: string = "ERR_LIMIT";
}

/** A stream was called from inside one of its own calls. */
export class RuntimeError extends Error {
  override name = "RuntimeError";
  /** A stable name for the kind of failure. */
  readonly code: string = "ERR_REENTRANT_CALL";
}

const CLASSES = {
  OSError,
  BrokenPipeError,
  BlockingIOError,
  UnsupportedOperation,
  ValueError,
  UnicodeDecodeError,
  UnicodeEncodeError,
  LookupError,
  IncompleteReadError,
  LimitError,
  RuntimeError,
};
for (const [name, type] of Object.entries(CLASSES)) brand(type, name);
countAs(UnsupportedOperation, "ValueError");
