// The end of a `using` block. If it threw the failure that is already on its way out of the block, the caller would
// get a `SuppressedError`, which has no `code`.
import { CAPABILITIES, type CallState, type Capable } from "./capabilities.js";
import type { Task } from "./task.js";

/** Alike for two errors that tell of one failure. A string, since an error's trace would keep its stream alive. */
export function nameOfFailure(error: unknown): string {
  const { code, message } = Object(error) as { code?: unknown; message?: unknown };
  return String(typeof code === "string" ? code : message);
}

function callsOf(stream: object): CallState | undefined {
  return (stream as Partial<Capable>)[CAPABILITIES]?.calls;
}

/**
 * Closes `stream`, unless it is detached. It is quiet about a failure that was thrown by the last call of the stream,
 * or of the `parts` to which that passes its calls.
 */
export function* dispose(stream: { close(): unknown }, parts: readonly object[] = [stream]): Task<void, null> {
  if (callsOf(stream)?.status === "detached") return;
  const gates = parts.flatMap((part) => [callsOf(part)?.gate, callsOf(part)?.writeGate]);
  const known = gates.map((gate) => (gate?.busy ? null : gate?.failure));
  try {
    yield () => stream.close();
  } catch (error) {
    if (!known.includes(nameOfFailure(error))) throw error;
  }
}
