import type { BinaryOnly } from "../engine/stack.js";
import { drive } from "../engine/task.js";
import { hasMethod, typeError } from "../support/arguments.js";
import type { BufferedWriter } from "../sync/buffered.js";
import type { TextIOWrapper } from "../sync/text-io-wrapper.js";
import { moveAtOnce } from "./atomic/call-order.js";
import { type AtomicOptions, planReplacement } from "./atomic/plan.js";
import { replaceFile } from "./atomic/replace-file.js";
import type { PathLike } from "./descriptor/request.js";
import { blockingCalls } from "./descriptor/syscalls.js";
import type { FileIO } from "./file-io.js";
import { openPlanned } from "./open.js";

function callSynchronously(body: (stream: never) => unknown, stream: unknown): unknown {
  const result = body(stream as never);
  if (!hasMethod(result, "then")) return result;
  // What the body still does will fail on the closed stream, and the error below has said why.
  Promise.resolve(result).catch(() => {});
  throw typeError("the body of atomicWrite() returned a promise: use the atomicWrite of layerio/async");
}

/**
 * Calls `body` with a text stream, and returns its result. The file is replaced, whole and durably, only if `body`
 * returns. It keeps its permissions, and a symbolic link to it stays a link.
 */
export function atomicWrite<Result>(
  path: PathLike,
  body: (stream: TextIOWrapper<BufferedWriter<FileIO>>) => Result,
  options?: AtomicOptions & { mode?: "w" | undefined },
): Result;
/** Calls `body` with a binary stream, and replaces the file, whole and durably, only if it returns. */
export function atomicWrite<Result>(
  path: PathLike,
  body: (stream: BufferedWriter<FileIO>) => Result,
  options: BinaryOnly<AtomicOptions> & { mode: "wb" },
): Result;
export function atomicWrite(path: PathLike, body: unknown, options?: object): unknown {
  const plan = planReplacement(path, body, options);
  return drive(replaceFile(plan, { open: openPlanned, call: callSynchronously, move: moveAtOnce }), blockingCalls);
}
