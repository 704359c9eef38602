// On text that mixes scripts, the decoders of Node and Deno measured slower than this.
import { loadRoutine, MOST_SIMD_BYTES } from "./routine.js";

/** utf8-to-utf16.wat, which the build assembles and puts here in base64. */
declare const UTF8_TO_UTF16_WASM: string;

/** Below this, the native decoder is as fast. */
export const FEWEST_SIMD_BYTES = 512;

const SOURCE = 4096 + 16;
const PADDING_BYTES = 10;
const TARGET = SOURCE + MOST_SIMD_BYTES + 16;

/** A decoder for valid UTF-8 of a size within the limits; `null` where the routine cannot run. */
export function createSimdDecoder(): ((bytes: Uint8Array) => string) | null {
  const routine = loadRoutine(UTF8_TO_UTF16_WASM);
  if (routine === null) return null;
  const { memory, run } = routine;
  for (let kept = 0; kept < 256; kept++) {
    for (let lane = 0, index = kept * 16; lane < 8; lane++) {
      if (kept & (1 << lane)) index = memory.writeUInt16LE(0x100 + lane * 0x202, index);
    }
  }
  return (bytes) => {
    const end = SOURCE + bytes.length;
    memory.set(bytes, SOURCE);
    for (let index = 0; index < PADDING_BYTES; index++) memory[end + index] = 0x80;
    return memory.toString("utf16le", TARGET, run(SOURCE, end, TARGET));
  };
}
