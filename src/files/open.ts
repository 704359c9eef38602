import { endsOf } from "../compression/append-check.js";
import { SYNC_KIT } from "../compression/kit.js";
import { SIGNATURE_BYTES } from "../compression/recognise.js";
import { CAPABILITIES } from "../engine/capabilities.js";
import type { BinaryMode, BinaryReadMode, BinaryUpdateMode, BinaryWriteMode, TextMode } from "../engine/mode.js";
import type { BinaryOnly } from "../engine/stack.js";
import type { BufferedRandom, BufferedReader, BufferedWriter } from "../sync/buffered.js";
import type { TextIOWrapper } from "../sync/text-io-wrapper.js";
import { FILE } from "./descriptor/file-engine.js";
import type { FileLike } from "./descriptor/request.js";
import { FileIO } from "./file-io.js";
import { checkAppend, looksAtHead, type OpenOptions, type OpenPlan, planOpen, stackOn } from "./open-arguments.js";

type BinaryOptions = BinaryOnly<OpenOptions>;

/** Opens a file to read its text. With no `encoding`, a byte-order mark decides, and otherwise it is UTF-8. */
export function open(
  file: FileLike,
  mode?: "r" | "rt" | "tr",
  options?: OpenOptions,
): TextIOWrapper<BufferedReader<FileIO>>;
/** Opens a file to read its text. */
export function open(file: FileLike, options: OpenOptions | undefined): TextIOWrapper<BufferedReader<FileIO>>;
/** Opens a file as text: `w` empties it, `x` refuses an existing one, `a` appends, and `+` adds the other direction. */
export function open(file: FileLike, mode: TextMode | undefined, options?: OpenOptions): TextIOWrapper;
/** Opens a file as a raw stream, where each read or write is a system call. */
export function open(file: FileLike, mode: BinaryMode, options: BinaryOptions & { buffering: 0 }): FileIO;
/** Opens a file to read its bytes. */
export function open(file: FileLike, mode: BinaryReadMode, options?: BinaryOptions): BufferedReader<FileIO>;
/** Opens a file to write bytes: `w` empties it, `x` refuses an existing one, and `a` appends. */
export function open(file: FileLike, mode: BinaryWriteMode, options?: BinaryOptions): BufferedWriter<FileIO>;
/** Opens a file to read and write its bytes. */
export function open(file: FileLike, mode: BinaryUpdateMode, options?: BinaryOptions): BufferedRandom<FileIO>;
/** Opens a file as bytes. */
export function open(
  file: FileLike,
  mode: BinaryMode,
  options?: BinaryOptions,
): BufferedReader<FileIO> | BufferedWriter<FileIO> | BufferedRandom<FileIO>;
export function open(file: FileLike, second?: unknown, third?: OpenOptions): unknown {
  return openPlanned(planOpen(file, second, third));
}

export function openPlanned(plan: OpenPlan): unknown {
  const raw = new FileIO(plan.request);
  if (plan.checksAppend) {
    const ends = endsOf(raw[FILE].kind.status.size).map((part) => bytesAt(raw, ...part));
    checkAppend(plan, raw[FILE], ends);
  }
  return stackOn(SYNC_KIT.layers, raw, plan.stack, looksAtHead(plan, raw) ? bytesAt(raw, 0, SIGNATURE_BYTES) : null);
}

/** A failure is left for the first read to meet. */
function bytesAt(raw: FileIO, offset: number, byteCount: number): Uint8Array | null {
  try {
    return raw[CAPABILITIES].randomAccess?.readAt(offset, byteCount) as Uint8Array | null;
  } catch {
    return null;
  }
}
