import type { AsyncBufferedRandom, AsyncBufferedReader, AsyncBufferedWriter } from "../async/buffered.js";
import { type CallOptions, withoutSignal } from "../async/call-options.js";
import { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import { endsOf } from "../compression/append-check.js";
import { ASYNC_KIT } from "../compression/async-kit.js";
import { SIGNATURE_BYTES } from "../compression/recognise.js";
import { DRIVER } from "../engine/base-driver.js";
import { CAPABILITIES } from "../engine/capabilities.js";
import type { BinaryMode, BinaryReadMode, BinaryUpdateMode, BinaryWriteMode, TextMode } from "../engine/mode.js";
import type { BinaryOnly } from "../engine/stack.js";
import type { Awaitable } from "../engine/types.js";
import { AsyncFileIO } from "./async-file-io.js";
import { FILE } from "./descriptor/file-engine.js";
import type { FileLike } from "./descriptor/request.js";
import {
  checkAppend,
  looksAtHead,
  OPEN_OPTIONS,
  type OpenOptions,
  type OpenPlan,
  planOpen,
  stackOn,
} from "./open-arguments.js";

/** The options of the asynchronous `open`. */
export interface AsyncOpenOptions extends OpenOptions<Awaitable<number>>, CallOptions {}

type BinaryOptions = BinaryOnly<AsyncOpenOptions>;
type TextReader = AsyncTextIOWrapper<AsyncBufferedReader<AsyncFileIO>>;

export const ASYNC_OPEN_OPTIONS: readonly string[] = [...OPEN_OPTIONS, "signal"];

/** Opens a file to read its text. With no `encoding`, a byte-order mark decides, and otherwise it is UTF-8. */
export function open(file: FileLike, mode?: "r" | "rt" | "tr", options?: AsyncOpenOptions): Promise<TextReader>;
/** Opens a file to read its text. */
export function open(file: FileLike, options: AsyncOpenOptions | undefined): Promise<TextReader>;
/** Opens a file as text: `w` empties it, `x` refuses an existing one, `a` appends, and `+` adds the other direction. */
export function open(
  file: FileLike,
  mode: TextMode | undefined,
  options?: AsyncOpenOptions,
): Promise<AsyncTextIOWrapper>;
/** Opens a file as a raw stream, where each read or write is a system call. */
export function open(file: FileLike, mode: BinaryMode, options: BinaryOptions & { buffering: 0 }): Promise<AsyncFileIO>;
/** Opens a file to read its bytes. */
export function open(
  file: FileLike,
  mode: BinaryReadMode,
  options?: BinaryOptions,
): Promise<AsyncBufferedReader<AsyncFileIO>>;
/** Opens a file to write bytes: `w` empties it, `x` refuses an existing one, and `a` appends. */
export function open(
  file: FileLike,
  mode: BinaryWriteMode,
  options?: BinaryOptions,
): Promise<AsyncBufferedWriter<AsyncFileIO>>;
/** Opens a file to read and write its bytes. */
export function open(
  file: FileLike,
  mode: BinaryUpdateMode,
  options?: BinaryOptions,
): Promise<AsyncBufferedRandom<AsyncFileIO>>;
/** Opens a file as bytes. */
export function open(
  file: FileLike,
  mode: BinaryMode,
  options?: BinaryOptions,
): Promise<AsyncBufferedReader<AsyncFileIO> | AsyncBufferedWriter<AsyncFileIO> | AsyncBufferedRandom<AsyncFileIO>>;
export async function open(file: FileLike, second?: unknown, third?: AsyncOpenOptions): Promise<unknown> {
  const plan = planOpen(file, second, third, ASYNC_OPEN_OPTIONS);
  return openPlanned(plan, withoutSignal(plan.stack.options as AsyncOpenOptions)[1]);
}

export async function openPlanned(plan: OpenPlan, call: CallOptions | undefined): Promise<unknown> {
  const raw = await AsyncFileIO.open(plan.request, undefined, call);
  if (plan.checksAppend) {
    const ends = endsOf(raw[FILE].kind.status.size).map((part) => bytesAt(raw, ...part));
    checkAppend(plan, raw[FILE], await Promise.all(ends));
  }
  const head = looksAtHead(plan, raw) ? await bytesAt(raw, 0, SIGNATURE_BYTES) : null;
  return withKnownEncoding(stackOn(ASYNC_KIT.layers, raw, plan.stack, head), raw);
}

/** A failure is left for the first read to meet. */
function bytesAt(raw: AsyncFileIO, offset: number, byteCount: number): Promise<Uint8Array | null | undefined> {
  return Promise.resolve(raw[CAPABILITIES].randomAccess?.readAt(offset, byteCount)).catch(() => null);
}

/** Looks at the mark of a text stream now, because its `encoding` getter cannot wait to do so. */
export async function withKnownEncoding<Stream>(stream: Stream, raw: AsyncFileIO): Promise<Stream> {
  const { request, kind } = raw[FILE];
  // To look into a file that is only written takes a second descriptor, and an empty one has nothing to show.
  if (!request.mode.reads && kind.status.isFile() && kind.status.size === 0) return stream;
  if (stream instanceof AsyncTextIOWrapper && stream[DRIVER].engine.isEncodingUnknown) {
    await stream[DRIVER].runRead(stream[DRIVER].engine.detectEncoding());
  }
  return stream;
}
