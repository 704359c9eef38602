/** The most input that the memory of a decoding routine has room for. */
export const MOST_SIMD_BYTES = 65536;

/** One of the `.wat` files of this folder, ready to run. Its arguments and its result are places in `memory`. */
export interface Routine {
  readonly memory: Buffer;
  run(...places: number[]): number;
}

/** `null` where the engine has no WebAssembly with SIMD, or no address space for it. */
export function loadRoutine(base64: string): Routine | null {
  try {
    const { memory, run } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, "base64"))).exports;
    return { memory: Buffer.from((memory as WebAssembly.Memory).buffer), run: run as Routine["run"] };
  } catch {
    return null;
  }
}
