import type { ByteTable } from "../byte-table.js";
import type { decodeByTable } from "../native-portable.js";
import { loadRoutine, MOST_SIMD_BYTES } from "./routine.js";

/** decode-by-table.wat, which the build assembles and puts here in base64. */
declare const DECODE_BY_TABLE_WASM: string;

const STOPPED_AT = 0x20000;
const SOURCE = STOPPED_AT + 16;
const PADDING_BYTES = 16;
const TARGET = SOURCE + MOST_SIMD_BYTES + PADDING_BYTES;

/** A decoder for up to `MOST_SIMD_BYTES`; `null` where the routine cannot run. */
export function createSimdTableDecoder(): typeof decodeByTable | null {
  const routine = loadRoutine(DECODE_BY_TABLE_WASM);
  if (routine === null) return null;
  const { memory, run } = routine;
  let loaded: ByteTable | undefined;
  return (bytes, table) => {
    if (table !== loaded) new Uint16Array(memory.buffer).set(table);
    loaded = table;
    const end = SOURCE + bytes.length;
    memory.set(bytes, SOURCE);
    for (let index = 0; index < PADDING_BYTES; index++) memory[end + index] = 0x80;
    const text = memory.toString("utf16le", TARGET, run(SOURCE, end, TARGET, table.length > 256 ? 1 : 0));
    return { text, byteCount: memory.readInt32LE(STOPPED_AT) - SOURCE };
  };
}
