import type { BinaryOnly } from "../engine/stack.js";
import { callBoth } from "../engine/task.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { atomicWrite } from "./atomic-write.js";
import type { FileLike, PathLike } from "./descriptor/request.js";
import { openPlanned } from "./open.js";
import type { OpenOptions, OpenPlan } from "./open-arguments.js";
import { asksForPlainText, readSmallFile, smallBytes, smallText } from "./small-file.js";
import { planRead, planWriteBytes, planWriteText, type WriteOptions, type WritePlan } from "./whole-file-arguments.js";

type WholeWriteOptions = Omit<OpenOptions, "onProgress"> & WriteOptions;

interface Stream {
  read(): unknown;
  write(data: string | Uint8Array): unknown;
  close(): void;
}

function useOnce(plan: OpenPlan, use: (stream: Stream) => unknown): unknown {
  const stream = openPlanned(plan) as Stream;
  let result: unknown;
  callBoth(
    () => {
      result = use(stream);
    },
    () => stream.close(),
  );
  return result;
}

function read(file: FileLike, mode: "r" | "rb", options: object | undefined, owner: string): unknown {
  return useOnce(planRead(file, mode, options, owner), (stream) => stream.read());
}

function write(file: FileLike, { plan, atomic, data, count }: WritePlan): number {
  if (atomic) atomicWrite(file as PathLike, (stream) => stream.write(data as Uint8Array), atomic);
  else useOnce(plan, (stream) => stream.write(data));
  return count;
}

/** All the text of a file, as `open` reads it. */
export function readText(file: FileLike, options?: OpenOptions): string {
  const general = (opener?: () => number): string =>
    read(file, "r", opener ? { ...options, opener } : options, "readText()") as string;
  return asksForPlainText(options) ? readSmallFile(file, smallText, general) : general();
}

/** All the bytes of a file. */
export function readBytes(file: FileLike, options?: BinaryOnly<OpenOptions>): Bytes {
  const general = (opener?: () => number): Bytes =>
    read(file, "rb", opener ? { opener } : options, "readBytes()") as Bytes;
  return options === undefined ? readSmallFile(file, smallBytes, general) : general();
}

/** Makes `text` the content of a file, and gives its length in characters. If it cannot be encoded, the file is untouched. */
export function writeText(file: FileLike, text: string, options?: WholeWriteOptions): number {
  return write(file, planWriteText(file, text, options));
}

/** Makes `data` the content of a file, and gives its length. */
export function writeBytes(file: FileLike, data: BytesLike, options?: BinaryOnly<WholeWriteOptions>): number {
  return write(file, planWriteBytes(file, data, options));
}
