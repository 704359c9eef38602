import { matchesAt, NO_BYTES } from "../support/bytes.js";
import type { Codec } from "./codec.js";
import { utf8 } from "./utf8.js";
import { utf16be, utf16le } from "./utf16.js";
import { utf32be, utf32le } from "./utf32.js";

/** One way in which a stream in some encoding can look: a byte-order mark, perhaps empty, and the codec after it. */
export interface Form {
  readonly name: string;
  readonly mark: Uint8Array;
  readonly codec: Codec;
}

/** What a name stands for. Marks live here and not in codec state, so that positions in marked files are numbers. */
export interface Encoding {
  readonly name: string;
  /** The forms that a mark can pick, longest mark first. */
  readonly marked: readonly Form[];
  /** The form of input that has no mark. */
  readonly unmarked: Form;
  /** The form of new output. */
  readonly written: Form;
  /** Whether a stream without a mark is an error. */
  readonly needsMark: boolean;
  /** Set where the caller did not name it, so that input which is plainly something else is refused. */
  readonly isAssumed?: boolean;
  /** Takes the place of `unmarked`, which is UTF-8, in a stream whose first character beyond ASCII is not UTF-8. */
  readonly fallback?: Form;
}

/** Gives the encoding that `name` stands for, or throws. It is passed in, so that a bundle holds only those it can give. */
export type EncodingFinder = (name: string) => Encoding;

const form = (name: string, codec: Codec, ...mark: number[]): Form => ({ name, codec, mark: Uint8Array.from(mark) });

const utf8Marked = form("utf-8-sig", utf8, 0xef, 0xbb, 0xbf);
const utf16Marked = [form("utf-16", utf16le, 0xff, 0xfe), form("utf-16", utf16be, 0xfe, 0xff)];
const utf32Marked = [form("utf-32", utf32le, 0xff, 0xfe, 0, 0), form("utf-32", utf32be, 0, 0, 0xfe, 0xff)];

function markedEncoding(marked: Form[], needsMark: boolean): Encoding {
  const [written] = marked;
  return { name: written.name, marked, unmarked: { ...written, mark: NO_BYTES }, written, needsMark };
}

/** The encoding that is just `codec`, with no mark. */
export function plainEncoding(codec: Codec): Encoding {
  const only = form(codec.name, codec);
  return { name: codec.name, marked: [], unmarked: only, written: only, needsMark: false };
}

/** UTF-8, UTF-16 and UTF-32, with and without a mark. */
export const utfEncodings: readonly Encoding[] = [
  ...[utf8, utf16le, utf16be, utf32le, utf32be].map(plainEncoding),
  markedEncoding([utf8Marked], false),
  markedEncoding(utf16Marked, true),
  markedEncoding(utf32Marked, true),
];

/** What a stream with no `encoding` uses: any mark decides, and otherwise it is UTF-8. */
export const defaultEncoding: Encoding = {
  ...plainEncoding(utf8),
  marked: [...utf32Marked, utf8Marked, ...utf16Marked],
  isAssumed: true,
};

/** The encoding `name` of the WHATWG Encoding Standard, in which a mark of UTF-8 or UTF-16 overrules `codec`. */
export function webEncoding(name: string, codec: Codec): Encoding {
  const unmarked = form(name, codec);
  return { name, marked: [utf8Marked, ...utf16Marked], unmarked, written: unmarked, needsMark: false };
}

/** What a stream with no `encoding` uses if it declares the charset of `codec`. */
export function declaredEncoding(codec: Codec): Encoding {
  return { ...defaultEncoding, name: codec.name, unmarked: form(codec.name, codec), isAssumed: !codec.unitSize };
}

/** The form of a stream that begins with `head`; `null` if only more bytes can tell. */
export function detectForm(encoding: Encoding, head: Uint8Array, final: boolean): Form | null {
  for (const candidate of encoding.marked) {
    if (matchesAt(head, 0, candidate.mark)) return candidate;
    if (!final && matchesAt(candidate.mark, 0, head)) return null;
  }
  return encoding.unmarked;
}
