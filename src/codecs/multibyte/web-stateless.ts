import type { Codec, DecodeFault } from "../codec.js";
import { GB18030_POINTS, WEB_GB18030_POINTS } from "../generated/cjk.js";
import { unpack } from "../packed.js";
import type { CodeTable } from "./code-table.js";
import { illegal, unfinished } from "./faults.js";
import { createGb18030Forms, type LongForms } from "./long-forms.js";
import { createStateless } from "./stateless.js";

const isWithin = (byte: number, low: number, high: number): boolean => byte >= low && byte <= high;

/** What is wrong with the start of `bytes`, which is no character. A bad sequence never swallows a last ASCII byte. */
function faultAt(bytes: Uint8Array, length: number, longForms: LongForms | null, final: boolean): DecodeFault | null {
  if (length === 1) return illegal(1);
  if (longForms?.begins(bytes[1])) {
    if (bytes.length > 2 && !isWithin(bytes[2], 0x81, 0xfe)) return illegal(1);
    return bytes.length < 4 ? unfinished(bytes.length, final) : illegal(isWithin(bytes[3], 0x30, 0x39) ? 4 : 1);
  }
  const last = length === 3 && isWithin(bytes[1], 0xa1, 0xfe) ? 2 : 1;
  return bytes.length <= last ? unfinished(bytes.length, final) : illegal(bytes[last] < 0x80 ? last : last + 1);
}

/** The web's gbk reads the four-byte sequences of gb18030, and does not write them. */
function longFormsOf(name: string): LongForms | null {
  if (!name.startsWith("web:gb")) return null;
  const forms = createGb18030Forms(unpack(WEB_GB18030_POINTS, unpack(GB18030_POINTS)));
  return name === "web:gbk" ? { ...forms, write: () => false } : forms;
}

/** The web's Shift JIS, EUC, Big5 or GBK. Apart from their tables, they differ from Python's only in their faults. */
export function createWebStateless(name: string, table: CodeTable): Codec {
  const longForms = longFormsOf(name);
  const codec = createStateless(name, table, longForms);
  return {
    ...codec,
    mend: undefined,
    decode(bytes, state, final) {
      const decoded = codec.decode(bytes, state, final);
      if (decoded.byteCount === bytes.length) return decoded;
      const rest = bytes.subarray(decoded.byteCount);
      return { ...decoded, fault: faultAt(rest, table.lengths[rest[0]], longForms, final) };
    },
  };
}
