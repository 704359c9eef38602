import type { Codec } from "../codec.js";
import { WEB_PAGES } from "../generated/web.js";
import { createSingleByte } from "../single-byte.js";
import { utf8 } from "../utf8.js";
import { utf16be, utf16le } from "../utf16.js";
import { WEB_PREFIX } from "./labels.js";

/** What the web makes of the encodings that it has banned: one fault for all of the input. The state is 1 after it. */
const replacement: Codec = {
  name: "web:replacement",
  stateful: true,
  decode(bytes, state) {
    if (state > 0 || bytes.length === 0) return { text: "", byteCount: bytes.length, state, fault: null };
    const reason = "the web refuses ISO-2022-KR, ISO-2022-CN and HZ";
    return { text: "", byteCount: 0, state, fault: { byteCount: 1, reason, state: 1 } };
  },
  encode(text, start, state) {
    return { end: start, state, fault: start < text.length ? { end: text.length, reason: "it has no encoder" } : null };
  },
};

/** Python's UTF codecs find the same faults as the web's. */
const WITHOUT_TABLE: Record<string, Codec | undefined> = {
  "utf-8": utf8,
  "utf-16le": utf16le,
  "utf-16be": utf16be,
  replacement,
};

/** The codec of the standard's encoding `name`, unless it is a Chinese, Japanese or Korean one. */
export function createWebCodec(name: string): Codec | undefined {
  return name in WEB_PAGES ? createSingleByte(WEB_PREFIX + name, WEB_PAGES[name]) : WITHOUT_TABLE[name];
}
