import type { Codec } from "./codec.js";
import { utf8 } from "./utf8.js";

const ESC = 0x1b;
const TILDE = 0x7e;

/**
 * Stands in for a declared charset whose tables are not in the bundle, and throws `refusal` at the first byte that needs
 * them. It reads the ASCII that all of them share, or UTF-8 if `mayBeUtf8`.
 */
export function lackingCodec(name: string, refusal: () => unknown, mayBeUtf8 = false): Codec {
  const shift = name.includes("2022") ? ESC : name.includes("hz") ? TILDE : -1;
  return {
    ...utf8,
    name: mayBeUtf8 ? utf8.name : name,
    mayThrow: true,
    mend: undefined,
    decode(bytes, _state, final) {
      const end = mayBeUtf8 ? -1 : bytes.findIndex((byte) => byte > 0x7f || byte === shift);
      const decoded = utf8.decode(end < 0 ? bytes : bytes.subarray(0, end), 0, final);
      if (end === 0 || (decoded.fault && decoded.byteCount === 0)) throw refusal();
      return decoded;
    },
  };
}
