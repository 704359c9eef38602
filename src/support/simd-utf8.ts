// On text that mixes scripts, the decoders of Node 20, Node 24 and Bun all measured slower than this.

/** utf8-to-utf16.wat, which the build assembles and puts here in base64. */
declare const UTF8_TO_UTF16_WASM: string;

/** Below this, the native decoder is as fast. */
export const FEWEST_SIMD_BYTES = 512;
export const MOST_SIMD_BYTES = 65536;

const SOURCE = 4096 + 16;
const PADDING_BYTES = 10;
const TARGET = SOURCE + MOST_SIMD_BYTES + 16;

type Convert = (source: number, end: number, target: number) => number;

/** A decoder for valid UTF-8 of a size within the limits; `null` where the engine has no WebAssembly with SIMD. */
export function createSimdDecoder(): ((bytes: Uint8Array) => string) | null {
  let instance: WebAssembly.Instance;
  try {
    instance = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(UTF8_TO_UTF16_WASM, "base64")));
  } catch {
    return null;
  }
  const convert = instance.exports.convert as Convert;
  const memory = Buffer.from((instance.exports.memory as WebAssembly.Memory).buffer);
  for (let kept = 0; kept < 256; kept++) {
    for (let lane = 0, index = kept * 16; lane < 8; lane++) {
      if (kept & (1 << lane)) index = memory.writeUInt16LE(0x100 + lane * 0x202, index);
    }
  }
  return (bytes) => {
    const end = SOURCE + bytes.length;
    memory.set(bytes, SOURCE);
    for (let index = 0; index < PADDING_BYTES; index++) memory[end + index] = 0x80;
    return memory.toString("utf16le", TARGET, convert(SOURCE, end, TARGET));
  };
}
