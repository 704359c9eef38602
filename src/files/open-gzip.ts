import { wrapWith } from "../adapters/async-wrap.js";
import { type Source, wrapSyncWith } from "../adapters/wrap.js";
import { type CallOptions, withoutSignal } from "../async/call-options.js";
import type { AsyncTextIOWrapper } from "../async/text-io-wrapper.js";
import type { AsyncGzipFile } from "../compression/async-gzip-file.js";
import { ASYNC_KIT } from "../compression/async-kit.js";
import type { GzipFile } from "../compression/gzip-file.js";
import { SYNC_KIT } from "../compression/kit.js";
import type { GzipOptions } from "../compression/options.js";
import { asMtime } from "../compression/plan.js";
import { PROGRESS_OPTIONS, type ProgressOptions } from "../engine/progress.js";
import {
  type BinaryOnly,
  modeAndOptions,
  type StackKit,
  type StackPlan,
  WRAP_OPTIONS,
  type WrapOptions,
} from "../engine/stack.js";
import type { AsyncByteStream } from "../engine/types.js";
import { asOptions } from "../support/arguments.js";
import type { TextIOWrapper } from "../sync/text-io-wrapper.js";
import type { AsyncFileIO } from "./async-file-io.js";
import { type AsyncOpenOptions, openPlanned as openPlannedAsync } from "./async-open.js";
import { adaptNode, type NodeSource } from "./async-wrap.js";
import type { FileLike } from "./descriptor/request.js";
import type { FileIO } from "./file-io.js";
import { openPlanned } from "./open.js";
import { namesFile, OPEN_OPTIONS, type OpenOptions, type OpenPlan, planOpen } from "./open-arguments.js";

type Access = "r" | "w" | "x" | "a";
type TextMode = Access | `${Access}t`;
type BinaryMode = `${Access}b`;
type ForGzip<Options> = Omit<Options, "compression" | "level"> & Pick<GzipOptions, "level" | "mtime">;
type SourceOptions = ForGzip<WrapOptions & ProgressOptions>;

const FILE_OPTIONS = [...OPEN_OPTIONS.filter((name) => name !== "compression"), "mtime"];
const SOURCE_OPTIONS = [...WRAP_OPTIONS, ...PROGRESS_OPTIONS, "level", "mtime"];

/** The arguments as `open` or `wrap` takes them, and what completes their plan. */
function translate(
  mode: unknown,
  given: object | undefined,
  known: readonly string[],
  owner: string,
): [options: WrapOptions, complete: <Plan extends StackPlan>(plan: Plan) => Plan] {
  const { mtime, ...rest } = asOptions(given, known, owner) as SourceOptions;
  const time = asMtime(mtime);
  // The layer is its own buffer, whatever is asked.
  const buffering = rest.buffering === 0 && String(mode).includes("b") ? undefined : rest.buffering;
  const options = { ...rest, buffering, compression: "gzip" };
  return [options, (plan) => ({ ...plan, compression: { ...plan.compression, mtime: time } })];
}

function planFile(file: unknown, mode: unknown, given: object | undefined, owner: string): OpenPlan {
  const [options, complete] = translate(mode, given, FILE_OPTIONS, owner);
  const { request, stack } = planOpen(file, mode, options, OPEN_OPTIONS, owner);
  // Like Python's `gzip.open`, this appends to any file.
  return { request, stack: complete(stack), checksAppend: false };
}

/** `kit`, for the arguments of `openGzip`. */
function gzipKit<Stream extends AsyncByteStream>(kit: StackKit<Stream>, owner: string): StackKit<Stream> {
  return {
    layers: kit.layers,
    plan<Options extends WrapOptions>(mode: unknown, given: Options | undefined, known: readonly string[]) {
      const [options, complete] = translate(mode, given, SOURCE_OPTIONS, owner);
      return complete(kit.plan(mode, options as Options, known, owner));
    },
  };
}

/** Like `open`, for a gzip file: gives its data as text. Appending adds a member. */
export function openGzip(
  file: FileLike,
  mode?: TextMode,
  options?: ForGzip<OpenOptions>,
): TextIOWrapper<GzipFile<FileIO>>;
/** Opens a gzip file to read its data as text. */
export function openGzip(file: FileLike, options: ForGzip<OpenOptions>): TextIOWrapper<GzipFile<FileIO>>;
/** Like `open`, for a gzip file: gives its data as bytes. Appending adds a member. */
export function openGzip(
  file: FileLike,
  mode: BinaryMode,
  options?: BinaryOnly<ForGzip<OpenOptions>>,
): GzipFile<FileIO>;
/** Like `wrap`, for gzip: gives the data as text. A `Uint8Array` is a path here, so put bytes in an array. */
export function openGzip(source: Source, mode?: TextMode, options?: SourceOptions): TextIOWrapper<GzipFile>;
/** Reads the gzip data of what `wrap` takes, as text. */
export function openGzip(source: Source, options: SourceOptions): TextIOWrapper<GzipFile>;
/** Like `wrap`, for gzip: gives the data as bytes. */
export function openGzip(source: Source, mode: BinaryMode, options?: BinaryOnly<SourceOptions>): GzipFile;
export function openGzip(file: FileLike | Source, second?: unknown, third?: object): unknown {
  const owner = "openGzip()";
  const [mode, options] = modeAndOptions(second, third);
  if (namesFile(file)) return openPlanned(planFile(file, mode, options, owner));
  return wrapSyncWith(gzipKit(SYNC_KIT, owner), file, mode, options);
}

type AsyncFileOptions = ForGzip<AsyncOpenOptions>;
type AsyncSourceOptions = SourceOptions & CallOptions;
type AsyncFileText = AsyncTextIOWrapper<AsyncGzipFile<AsyncFileIO>>;
type AsyncText = AsyncTextIOWrapper<AsyncGzipFile>;

/** Like the asynchronous `open`, for a gzip file: gives its data as text. Appending adds a member. */
export function openGzipAsync(file: FileLike, mode?: TextMode, options?: AsyncFileOptions): Promise<AsyncFileText>;
/** Opens a gzip file to read its data as text. */
export function openGzipAsync(file: FileLike, options: AsyncFileOptions): Promise<AsyncFileText>;
/** Like the asynchronous `open`, for a gzip file: gives its data as bytes. Appending adds a member. */
export function openGzipAsync(
  file: FileLike,
  mode: BinaryMode,
  options?: BinaryOnly<AsyncFileOptions>,
): Promise<AsyncGzipFile<AsyncFileIO>>;
/** Like the asynchronous `wrap`, for gzip: gives the data as text. A `Uint8Array` is a path here. */
export function openGzipAsync(source: NodeSource, mode?: TextMode, options?: AsyncSourceOptions): Promise<AsyncText>;
/** Reads the gzip data of what the asynchronous `wrap` takes, as text. */
export function openGzipAsync(source: NodeSource, options: AsyncSourceOptions): Promise<AsyncText>;
/** Like the asynchronous `wrap`, for gzip: gives the data as bytes. */
export function openGzipAsync(
  source: NodeSource,
  mode: BinaryMode,
  options?: BinaryOnly<AsyncSourceOptions>,
): Promise<AsyncGzipFile>;
export async function openGzipAsync(file: unknown, second?: unknown, third?: CallOptions): Promise<unknown> {
  const owner = "openGzipAsync()";
  const [mode, given] = modeAndOptions(second, third);
  const [options, call] = withoutSignal(given);
  if (namesFile(file)) return openPlannedAsync(planFile(file, mode, options, owner), call);
  call?.signal?.throwIfAborted();
  return wrapWith(gzipKit(ASYNC_KIT, owner), adaptNode, file, mode, options);
}
