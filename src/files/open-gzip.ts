import { withoutSignal } from "../async/call-options.js";
import { ASYNC_LAYERS } from "../async/layers.js";
import type { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import { AsyncGzipFile, GzipFile } from "../compression/gzip-file.js";
import { asLevel, assertOneDirection, type GzipMode, type GzipOptions } from "../compression/options.js";
import { addText, type BinaryOnly } from "../engine/stack.js";
import { LAYERS } from "../sync/layers.js";
import type { TextIOWrapper } from "../sync/text-io-wrapper.js";
import { AsyncFileIO } from "./async-file-io.js";
import { ASYNC_OPEN_OPTIONS, type AsyncOpenOptions, withKnownEncoding } from "./async-open.js";
import type { FileLike } from "./descriptor/request.js";
import { FileIO } from "./file-io.js";
import { OPEN_OPTIONS, type OpenOptions, type OpenPlan, planOpen } from "./open-arguments.js";

type Access = "r" | "w" | "x" | "a";
type TextMode = Access | `${Access}t`;
type Level = Pick<GzipOptions, "level">;

function planGzip(
  file: unknown,
  second: unknown,
  third: object | undefined,
  known: readonly string[],
  owner: string,
): [OpenPlan, GzipMode, GzipOptions] {
  const plan = planOpen(file, second, third, [...known, "level"], owner);
  const { modeText, mode, options } = plan.stack;
  assertOneDirection(modeText);
  return [
    plan,
    mode.raw as GzipMode,
    { level: asLevel((options as Level).level), maxLineLength: options.maxLineLength },
  ];
}

/** Like `open`, for a gzip file: gives its data as text. Appending adds a member. */
export function openGzip(
  file: FileLike,
  mode?: TextMode,
  options?: OpenOptions & Level,
): TextIOWrapper<GzipFile<FileIO>>;
/** Opens a gzip file to read its data as text. */
export function openGzip(file: FileLike, options: OpenOptions & Level): TextIOWrapper<GzipFile<FileIO>>;
/** Like `open`, for a gzip file: gives its data as bytes. Appending adds a member. */
export function openGzip(
  file: FileLike,
  mode: `${Access}b`,
  options?: BinaryOnly<OpenOptions> & Level,
): GzipFile<FileIO>;
export function openGzip(file: FileLike, second?: unknown, third?: object): unknown {
  const [{ request, stack }, mode, options] = planGzip(file, second, third, OPEN_OPTIONS, "openGzip()");
  return addText(LAYERS, new GzipFile(new FileIO(request), mode, options), stack);
}

type AsyncText = AsyncTextIOWrapper<AsyncGzipFile<AsyncFileIO>>;

/** Like the asynchronous `open`, for a gzip file: gives its data as text. Appending adds a member. */
export function openGzipAsync(file: FileLike, mode?: TextMode, options?: AsyncOpenOptions & Level): Promise<AsyncText>;
/** Opens a gzip file to read its data as text. */
export function openGzipAsync(file: FileLike, options: AsyncOpenOptions & Level): Promise<AsyncText>;
/** Like the asynchronous `open`, for a gzip file: gives its data as bytes. Appending adds a member. */
export function openGzipAsync(
  file: FileLike,
  mode: `${Access}b`,
  options?: BinaryOnly<AsyncOpenOptions> & Level,
): Promise<AsyncGzipFile<AsyncFileIO>>;
export async function openGzipAsync(file: FileLike, second?: unknown, third?: object): Promise<unknown> {
  const [{ request, stack }, mode, options] = planGzip(file, second, third, ASYNC_OPEN_OPTIONS, "openGzipAsync()");
  const raw = await AsyncFileIO.open(request, undefined, withoutSignal(stack.options as AsyncOpenOptions)[1]);
  return withKnownEncoding(addText(ASYNC_LAYERS, new AsyncGzipFile(raw, mode, options), stack));
}
