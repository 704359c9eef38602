// The methods that the base classes derive from the one or two that a subclass supplies. Their port is the stream itself.
import { decodeLatin1 } from "#native";
import { BlockingIOError } from "../errors.js";
import { asBytes, asCount, asSize, asText, type Bytes, hasMethod, wrongType } from "../support/arguments.js";
import { ByteQueue } from "../support/byte-queue.js";
import { concatBytes, matchesAt } from "../support/bytes.js";
import { capabilitiesOf } from "./capabilities.js";
import {
  asByteDelimiter,
  collectLines,
  type LinePlan,
  type LineSource,
  planBinaryLines,
  planTextLines,
} from "./line-source.js";
import { seekingBinaryLines } from "./lines/range-lines.js";
import { closedError, endedEarly, labelOf, lineTooLong, notSeekable, unsupported, wouldBlock } from "./messages.js";
import { bytesLeftIn } from "./read-sizer.js";
import { DEFAULT_MAX_LINE_LENGTH } from "./stream-engine.js";
import { canSeek, kindOf } from "./stream-kind.js";
import { ask, type Task } from "./task.js";
import {
  checkedCount,
  keepingPosition,
  type Labelled,
  receive,
  seekAndRead,
  seekInner,
  writeSome,
} from "./transfer.js";
import { type AsyncByteStream, DEFAULT_BUFFER_SIZE, type LineOptions, type StreamInfo } from "./types.js";

/** A raw read may come short, so a huge size need not be allocated. */
const LARGEST_RAW_READ = 1 << 24;

export function labelled(stream: object): Labelled {
  return {
    get label(): string {
      return labelOf(stream);
    },
  };
}

export function assertOpen(stream: StreamInfo): void {
  if (stream.closed) throw closedError(labelOf(stream));
}

const lineLimitOf = (stream: object): number => capabilitiesOf(stream).stack?.maxLineLength ?? DEFAULT_MAX_LINE_LENGTH;

/** Returns `data`, which a call had read when it met `error`, to the stream; failing that, it goes in `error.partial`. */
export function* giveBack(stream: StreamInfo, data: string | Uint8Array, error: unknown): Task<void> {
  if (data.length === 0) return;
  try {
    if (typeof data !== "string" && hasMethod(stream, "unread")) return void (yield (port) => port.unread(data));
    if (typeof data !== "string" && canSeek(stream)) return void (yield (port) => port.seek(-data.length, 1));
  } catch {
    // The first error is the one to report, and it can still carry the data.
  }
  if (error instanceof Object && Object.isExtensible(error)) Object.assign(error, { partial: data });
}

/** A raw `read`: one `readinto`. */
export function* readOnce(stream: StreamInfo, size: unknown): Task<Bytes | null> {
  const wanted = asSize(size);
  if (wanted === Infinity) return (yield (port) => port.call("readall")) as Bytes | null;
  const bytes = new Uint8Array(Math.min(wanted, Math.max(LARGEST_RAW_READ, bytesLeftIn(stream))));
  const result = yield (port) => port.call("readinto", bytes);
  if (result === null) return null;
  const count = checkedCount(labelled(stream), "readinto", result, bytes.length);
  return count === bytes.length ? bytes : bytes.slice(0, count);
}

/** Reads until there are `size` bytes or the stream ends. With `mayStop`, a stream that would block ends it too. */
export function* readFully(stream: StreamInfo, size: number, mayStop: boolean): Task<Bytes | null> {
  const bytes = new ByteQueue();
  try {
    for (let count = 1; count > 0 && bytes.length < size; bytes.end += count) {
      const target = bytes.room(Math.min(size - bytes.length, DEFAULT_BUFFER_SIZE));
      count = receive(labelled(stream), yield (port) => port.read(target), target);
    }
  } catch (error) {
    if (mayStop && error instanceof BlockingIOError) return bytes.length > 0 ? bytes.view().slice() : null;
    yield* giveBack(stream, bytes.view().slice(), error);
    throw error;
  }
  return bytes.view().slice();
}

/** `readinto` by way of `method`, which returns bytes. */
export function* readIntoBy(stream: StreamInfo, method: string, target: unknown): Task<number> {
  const bytes = asBytes(target, "the target");
  return receive(labelled(stream), yield (port) => port.call(method, bytes.length), bytes);
}

export function* readExactly(stream: StreamInfo, size: unknown): Task<Bytes> {
  const wanted = asCount(size, "size");
  const bytes = (yield* readFully(stream, wanted, false)) as Bytes;
  if (bytes.length === wanted) return bytes;
  return yield* failEarly(stream, bytes, `the ${wanted} that were asked for`);
}

export function* readUntil(stream: StreamInfo, delimiter: unknown): Task<Bytes> {
  const pattern = asByteDelimiter(delimiter);
  const bytes = (yield* readThrough(stream, decodeLatin1(pattern), Infinity)) as Bytes;
  if (matchesAt(bytes, bytes.length - pattern.length, pattern)) return bytes;
  return yield* failEarly(stream, bytes, "the delimiter");
}

function* failEarly(stream: StreamInfo, bytes: Uint8Array, wanted: string): Task<never> {
  const error = endedEarly(labelOf(stream), bytes.slice(), wanted);
  yield* giveBack(stream, bytes, error);
  throw error;
}

export function* readLine(stream: StreamInfo, size: unknown): Task<string | Uint8Array> {
  return yield* readThrough(stream, "\n", asSize(size));
}

/** Reads one item at a time, so as never to pass `delimiter`, which for bytes has one character for each. */
function* readThrough(stream: StreamInfo, delimiter: string, size: number): Task<string | Uint8Array> {
  assertOpen(stream);
  const { isText } = kindOf(stream);
  const limit = lineLimitOf(stream);
  const bytes = new ByteQueue();
  let text = "";
  let tail = "";
  const line = (): string | Uint8Array => (isText ? text : bytes.view().slice());
  try {
    for (let count = 0; count < size && tail !== delimiter; count++) {
      let item: string;
      if (isText) {
        const result = yield (port) => port.call("read", 1);
        if (result === null) throw wouldBlock(labelOf(stream), "read");
        item = asText(result, "the result of read()");
        text += item;
      } else {
        const target = bytes.room(1);
        const found = receive(labelled(stream), yield (port) => port.read(target), target);
        bytes.end += found;
        item = found > 0 ? String.fromCharCode(target[0]) : "";
      }
      if (item === "") break;
      if (count === limit) throw lineTooLong(labelOf(stream), limit);
      tail = (tail + item).slice(-delimiter.length);
    }
  } catch (error) {
    yield* giveBack(stream, line(), error);
    throw error;
  }
  return line();
}

/** The lines of a stream that has only its own `readline` and `read` to give them. */
export function derivedLines<T extends string | Uint8Array>(
  stream: StreamInfo,
  options: LineOptions | undefined,
): LineSource<T> {
  const { isText } = kindOf(stream);
  const plan = isText ? planTextLines(options) : planBinaryLines(options);
  const { keepEnds, delimiter } = plan;
  assertOpen(stream);
  if (plan.reverse || plan.range) {
    if (isText) throw unsupported(labelOf(stream), `lines({ ${plan.reverse ? "reverse: true" : "start, end"} })`);
    return derivedSeekingLines(stream, plan as LinePlan<Uint8Array>) as LineSource<T>;
  }
  const end = delimiter instanceof Uint8Array ? decodeLatin1(delimiter) : (delimiter ?? "\n");
  return {
    take: () => undefined,
    takeInTurn: () => undefined,
    *next() {
      const line = (yield* delimiter ? readThrough(stream, end, Infinity) : ask((port) => port.call("readline"))) as T;
      if (line.length === 0) return null;
      const last = line.slice(-end.length);
      const hasEnd = (typeof last === "string" ? last : decodeLatin1(last)) === end;
      return hasEnd && !keepEnds ? (line.slice(0, -end.length) as T) : line;
    },
  };
}

function derivedSeekingLines(stream: AsyncByteStream, plan: LinePlan<Uint8Array>): LineSource<Uint8Array> {
  const label = labelOf(stream);
  if (!canSeek(stream)) throw notSeekable(label);
  const bytes = {
    label,
    maxLineLength: lineLimitOf(stream),
    isIdle: false,
    opened: () => assertOpen(stream),
    size: () => keepingPosition({ label }, seekInner({ label }, 0, 2)),
    readAt: (offset: number, byteCount: number) =>
      keepingPosition({ label }, seekAndRead({ label }, offset, byteCount)),
  };
  return seekingBinaryLines(bytes, plan);
}

export function* readLines<T extends string | Uint8Array>(stream: StreamInfo, hint: unknown): Task<T[]> {
  return yield* collectLines(derivedLines<T>(stream, { keepEnds: true }), hint, (lines, error) =>
    giveBack(stream, kindOf(stream).isText ? lines.join("") : concatBytes(lines as Uint8Array[]), error),
  );
}

/** Writes all of `item`, also to a raw stream that takes less at a time. */
export function* writeItem(stream: StreamInfo, item: unknown): Task<void> {
  if (kindOf(stream).isText) return void (yield (port) => port.call("write", item));
  const bytes = asBytes(item, "each item");
  let written = 0;
  try {
    while (written < bytes.length)
      written += yield* writeSome(labelled(stream), written ? bytes.subarray(written) : bytes);
  } catch (error) {
    if (written > 0 && error instanceof Object) Object.assign(error, { charactersWritten: written });
    throw error;
  }
}

/** The work of `writelines`. `items` may be asynchronous only if the driver `mayWait`. */
export function* writeEach(
  stream: StreamInfo,
  items: unknown,
  mayWait: boolean,
  write: (item: unknown) => Task<unknown>,
): Task<void> {
  assertOpen(stream);
  const source = Object(items) as Partial<Iterable<unknown> & AsyncIterable<unknown>>;
  if (source[Symbol.iterator]) {
    for (const item of source as Iterable<unknown>) yield* write(item);
    return;
  }
  const iterator = mayWait ? source[Symbol.asyncIterator]?.() : undefined;
  if (!iterator) throw wrongType("the lines", "an iterable", items);
  const next = (): Task<IteratorResult<unknown>> => ask((port) => port.wait(iterator.next()));
  try {
    for (let step = yield* next(); !step.done; step = yield* next()) yield* write(step.value);
  } catch (error) {
    // Not awaited: a generator runs `return` only after its pending step, which may be never.
    Promise.resolve(iterator.return?.()).catch(() => {});
    throw error;
  }
}
