import { type CallOptions, signalOf } from "../async/call-options.js";
import { awaitTask } from "../async/call-queue.js";
import { labelOf } from "../engine/messages.js";
import { canSeek, kindOf } from "../engine/stream-kind.js";
import { bothOf, drive } from "../engine/task.js";
import type { AsyncByteStream, ByteStream } from "../engine/types.js";
import { UnsupportedOperation } from "../errors.js";
import { open } from "../files/open.js";
import { fs } from "../host/builtins.js";
import {
  asBytes,
  type BytesLike,
  describe,
  hasMethod,
  isBytesLike,
  typeError,
  wrongType,
} from "../support/arguments.js";
import { BytesIO } from "../sync/bytes-io.js";
import { heldContent, type Look, type StreamCalls, seekableContent } from "./content.js";
import { judge } from "./judge.js";

/** The calls of a buffered stream that are used. Only an asynchronous one is given options. */
interface Buffered extends AsyncByteStream {
  read(size: number, options?: CallOptions): Uint8Array | Promise<Uint8Array>;
  tell(): number | Promise<number>;
  seek(offset: number, whence: number): number | Promise<number>;
  unread(bytes: Uint8Array): unknown;
}

/**
 * The name of the encoding that reads a file, bytes or the rest of a buffered binary stream, or `null` if that is not
 * text. It consumes nothing. A byte-order mark decides, then valid UTF-8, and then a guess by the package `jschardet`,
 * which must be installed for that. Of a stream that cannot seek, it waits for the first 16 MiB or the end.
 */
export function detectEncoding(source: string | URL | BytesLike | ByteStream): string | null;
/** The same for an asynchronous buffered stream. Make no other call on it meanwhile. */
export function detectEncoding(source: AsyncByteStream, options?: CallOptions): Promise<string | null>;
export function detectEncoding(source: unknown, options?: CallOptions): string | null | Promise<string | null> {
  if (kindOf(source).takesSignal) return detectAsync(source, options);
  if (options !== undefined) throw typeError("detectEncoding() takes options only with an asynchronous stream");
  if (typeof source === "string" || source instanceof URL) return detectInFile(source);
  const stream = asBuffered(isBytesLike(source) ? new BytesIO(asBytes(source, "the source")) : source);
  return drive(detectIn(stream), null);
}

function detectInFile(path: string | URL): string | null {
  if (isPipe(path)) {
    throw new UnsupportedOperation(
      `a look into the pipe ${describe(String(path))} would consume it: open it in mode "rb", and pass that stream`,
    );
  }
  const file = open(path, "rb");
  try {
    return detectEncoding(file);
  } finally {
    file.close();
  }
}

/** What else is wrong with `path` is left for `open` to report. */
function isPipe(path: string | URL): boolean {
  try {
    const status = fs.statSync(path);
    return status.isFIFO() || status.isSocket();
  } catch {
    return false;
  }
}

async function detectAsync(source: unknown, options: CallOptions | undefined): Promise<string | null> {
  return awaitTask(detectIn(asBuffered(source), { signal: signalOf(options) }));
}

function asBuffered(source: unknown): Buffered {
  if (kindOf(source).isText) throw typeError(`${labelOf(source as object)} is text already: pass its .buffer`);
  if (hasMethod(source, "peek") && (hasMethod(source, "unread") || canSeek(source as Buffered)))
    return source as Buffered;
  throw wrongType("the source", 'a path, bytes or a buffered stream, as wrap(source, "rb") gives', source);
}

function* detectIn(stream: Buffered, ...options: [CallOptions?]): Look<string | null> {
  const calls: StreamCalls = {
    read: (size) => stream.read(size, ...options),
    tell: () => stream.tell(),
    seek: (offset) => stream.seek(offset, 0),
    unread: (bytes) => stream.unread(bytes),
  };
  const content = canSeek(stream) ? yield* seekableContent(calls) : heldContent(calls);
  let name: string | null = null;
  function* find(): Look<void> {
    name = yield* judge(content);
  }
  yield* bothOf(find(), content.restore());
  return name;
}
