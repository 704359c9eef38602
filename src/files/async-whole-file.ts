import { type CallOptions, withoutSignal } from "../async/call-options.js";
import { awaitBoth } from "../async/io-base.js";
import type { BinaryOnly } from "../engine/stack.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { snapshot } from "../support/bytes.js";
import { atomicWrite } from "./async-atomic-write.js";
import { type AsyncOpenOptions, openPlanned } from "./async-open.js";
import type { FileLike, PathLike } from "./descriptor/request.js";
import type { OpenPlan } from "./open-arguments.js";
import { planRead, planWriteBytes, planWriteText, type WriteOptions, type WritePlan } from "./whole-file-arguments.js";

type WholeWriteOptions = Omit<AsyncOpenOptions, "onProgress"> & WriteOptions;

interface Stream {
  read(size: null, call?: CallOptions): unknown;
  write(data: string | Uint8Array, call?: CallOptions): unknown;
  close(call?: CallOptions): unknown;
}

async function useOnce(
  plan: OpenPlan,
  call: CallOptions | undefined,
  use: (stream: Stream) => unknown,
): Promise<unknown> {
  const stream = (await openPlanned(plan, call)) as Stream;
  let result: unknown;
  await awaitBoth(
    async () => {
      result = await use(stream);
    },
    () => stream.close(call),
  );
  return result;
}

function read(file: FileLike, mode: "r" | "rb", given: CallOptions | undefined, owner: string): Promise<unknown> {
  const [options, call] = withoutSignal(given);
  return useOnce(planRead(file, mode, options, owner), call, (stream) => stream.read(null, call));
}

async function write(file: FileLike, { plan, atomic, data, count }: WritePlan, call?: CallOptions): Promise<number> {
  if (atomic)
    await atomicWrite(file as PathLike, (stream) => stream.write(data as Uint8Array, call), { ...atomic, ...call });
  else await useOnce(plan, call, (stream) => stream.write(data, call));
  return count;
}

/** All the text of a file, as `open` reads it. */
export async function readText(file: FileLike, options?: AsyncOpenOptions): Promise<string> {
  return (await read(file, "r", options, "readText()")) as string;
}

/** All the bytes of a file. */
export async function readBytes(file: FileLike, options?: BinaryOnly<AsyncOpenOptions>): Promise<Bytes> {
  return (await read(file, "rb", options, "readBytes()")) as Bytes;
}

/** Makes `text` the content of a file, and gives its length in characters. If it cannot be encoded, the file is untouched. */
export async function writeText(file: FileLike, text: string, options?: WholeWriteOptions): Promise<number> {
  const [rest, call] = withoutSignal(options);
  return write(file, planWriteText(file, text, rest), call);
}

/** Makes `data`, as it is at the call, the content of a file, and gives its length. */
export async function writeBytes(
  file: FileLike,
  data: BytesLike,
  options?: BinaryOnly<WholeWriteOptions>,
): Promise<number> {
  const [rest, call] = withoutSignal(options);
  return write(file, planWriteBytes(file, snapshot(data), rest), call);
}
