import { decode } from "../codecs/convert.js";
import { defaultEncoding, detectForm } from "../codecs/encoding.js";
import { findEncoding } from "../codecs/registry.js";
import { firstNonAscii } from "../codecs/units.js";
import { guessWide, isControl } from "../codecs/wide-text.js";
import type { Content, Look } from "./content.js";
import { guessEncodings } from "./guess.js";
import { BLOCK_BYTES, takeSample } from "./sample.js";

/** These are spelt in ASCII, so they pass for UTF-8. Each has a shift that gives it away, and its names to try. */
const SEVEN_BIT: readonly [shift: RegExp, names: string[]][] = [
  // The Japanese ones take this too, and leave its Korean as ASCII.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: ESC is what is looked for
  [/\x1b\$\)C/, ["iso2022_kr"]],
  [
    // biome-ignore lint/suspicious/noControlCharactersInRegex: ESC is what is looked for
    /\x1b\$[()]?[@-Q]/,
    ["iso2022_jp_2", "iso2022_jp_ext", "iso2022_jp_2004", "iso2022_jp_3", "web:iso-2022-jp"],
  ],
  [/~\{(?:[!-w][!-~]){2,80}~\}/, ["hz"]],
];

/** The name of the encoding that `content` is in, or `null` if it is not text. */
export function* judge(content: Content): Look<string | null> {
  const { mark, name } = detectForm(defaultEncoding, yield* content.read(0, 4), true) ?? defaultEncoding.unmarked;
  if (mark.length > 0) return name;
  const head = yield* content.read(0, BLOCK_BYTES);
  const [wide, isBinary] = [guessWide(head, true), looksBinary(head)];
  if (wide !== null && !looksBinary(codesOf(head, wide)) && (yield* fits(content, wide))) return wide;
  if (isBinary) return null;

  let shifted: string[] | undefined;
  let isAscii = true;
  const isUtf8 = yield* fits(content, "utf-8", (text, byteCount) => {
    isAscii &&= text.length === byteCount;
    if (isAscii && (text.includes("\x1b$") || text.includes("~{")))
      shifted ??= SEVEN_BIT.find(([shift]) => shift.test(text))?.[1];
  });
  if (isUtf8 && !isAscii) return "utf-8";
  const sample = yield* takeSample(content);
  if (firstNonAscii(sample) === sample.length) return (yield* firstThatFits(content, shifted ?? [])) ?? "utf-8";
  return isDamagedUtf8(sample) ? "utf-8" : yield* firstThatFits(content, guessEncodings(sample));
}

function codesOf(bytes: Uint8Array, name: string): number[] {
  return Array.from(decode(bytes, name, "replace"), (character) => character.charCodeAt(0));
}

/** Text may have a stray NUL, and control characters between its fields. */
function looksBinary(head: Uint8Array | number[]): boolean {
  let [nuls, controls] = [0, 0];
  for (const code of head) {
    if (code === 0) nuls++;
    if (isControl(code)) controls++;
  }
  return (nuls > 1 && nuls > head.length / 100) || controls > head.length / 3;
}

/** A code page would read such text without an error, and garble all of it. */
function isDamagedUtf8(sample: Uint8Array): boolean {
  const text = decode(sample, "utf-8", "replace");
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return count(/[\x80-\udbff\ue000-\ufffc]/g) > 3 * count(/\ufffd/g);
}

function* firstThatFits(content: Content, names: Iterable<string>): Look<string | null> {
  for (const name of names) if (yield* fits(content, name)) return name;
  return null;
}

/** Whether all of `content` decodes, but for a last character that is cut. `onText` sees it on the way. */
function* fits(content: Content, name: string, onText?: (text: string, byteCount: number) => void): Look<boolean> {
  const { codec } = findEncoding(name).unmarked;
  for (let [offset, state] = [0, 0]; ; ) {
    const block = yield* content.read(offset, BLOCK_BYTES);
    const decoded = codec.decode(block, state, false);
    if (decoded.fault) return false;
    onText?.(decoded.text, decoded.byteCount);
    if (block.length < BLOCK_BYTES) return true;
    offset += decoded.byteCount;
    state = decoded.state;
  }
}
