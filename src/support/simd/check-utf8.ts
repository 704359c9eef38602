// Deno's own check takes as long as the decoding.
import { loadRoutine } from "./routine.js";

/** check-utf8.wat, which the build assembles and puts here in base64. */
declare const CHECK_UTF8_WASM: string;

const SOURCE = 16;
const PADDING_BYTES = 19;

/** Tells whether up to `MOST_SIMD_BYTES` are valid UTF-8; `null` where the routine cannot run. */
export function createSimdUtf8Check(): ((bytes: Uint8Array) => boolean) | null {
  const routine = loadRoutine(CHECK_UTF8_WASM);
  if (routine === null) return null;
  const { memory, run } = routine;
  return (bytes) => {
    const end = SOURCE + bytes.length;
    memory.set(bytes, SOURCE);
    for (let index = 0; index < PADDING_BYTES; index++) memory[end + index] = 0;
    return run(SOURCE, end) === 1;
  };
}
