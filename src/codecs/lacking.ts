import type { Codec } from "./codec.js";
import { utf8 } from "./utf8.js";

const ESC = 0x1b;
const TILDE = 0x7e;

/**
 * Stands in for a declared charset whose tables are not in the bundle. It reads the ASCII that all of them share, and
 * throws `refusal` at the first byte that needs the tables.
 */
export function lackingCodec(name: string, refusal: () => Error): Codec {
  const shift = name.includes("2022") ? ESC : name.includes("hz") ? TILDE : -1;
  return {
    name,
    mayThrow: true,
    encode: utf8.encode,
    decode(bytes) {
      const end = bytes.findIndex((byte) => byte > 0x7f || byte === shift);
      if (end === 0) throw refusal();
      return utf8.decode(end < 0 ? bytes : bytes.subarray(0, end), 0, true);
    },
  };
}
