import type { Codec } from "../../codecs/codec.js";
import { PIECE_BYTES, PieceDecoder } from "../../codecs/decoder.js";
import type { Handler } from "../../codecs/handlers.js";
import { UnsupportedOperation } from "../../errors.js";
import { ByteQueue } from "../../support/byte-queue.js";
import { concatBytes } from "../../support/bytes.js";
import { countCodePoints } from "../../support/code-points.js";
import type { LinePlan } from "../line-source.js";
import { bytePattern, type LineFormat, type SeekableBytes } from "../lines/line-format.js";
import { lineTooLong } from "../messages.js";
import type { Newline } from "../types.js";
import { isUniversal, toLineFeeds } from "./newlines.js";
import { StringBudget, textTooLong } from "./string-budget.js";
import { anyLineEndPattern, lineEndOf, splitLines, terminatorFor } from "./terminator.js";

/** In the multi-byte encodings, no byte below this is ever part of a longer character. */
const LOWEST_TRAIL_BYTE = 0x30;
/** No encoding that can be read backwards spends more on a character, or on a CRLF. */
const MOST_BYTES_PER_CHARACTER = 8;

const withoutEnding = (text: string, ending: string): string =>
  text.endsWith(ending) ? text.slice(0, text.length - ending.length) : text;

export function assertSplittable(codec: Codec, label: string): void {
  if (!codec.stateful) return;
  throw new UnsupportedOperation(
    `cannot read ${label} backwards or by range: in ${codec.name} a byte's meaning depends on those before it. Read it forwards from its start`,
  );
}

/** How encoded text that begins at the byte `floor` falls into lines. */
export function textLineFormat(
  { label, maxLineLength }: Pick<SeekableBytes, "label" | "maxLineLength">,
  codec: Codec,
  rules: { readonly settings: { handler: Handler; newline: Newline } },
  { keepEnds, delimiter }: LinePlan<string>,
  floor: number,
): LineFormat<string> {
  const { newline } = rules.settings;

  function literal(text: string): string {
    const bytes = new ByteQueue();
    if (codec.encode(text, 0, 0, true, bytes).fault) return "(?!)";
    if (!codec.byteLength && bytes.view().some((byte) => byte >= LOWEST_TRAIL_BYTE)) {
      throw new UnsupportedOperation(
        `cannot read ${label} backwards or by range: in ${codec.name} the delimiter's bytes can be part of another character`,
      );
    }
    return bytePattern(bytes.view());
  }

  function finish(text: string, end: Uint8Array): string | undefined {
    const line = newline === null ? toLineFeeds(text) : text;
    if (line === "" || (line.length > maxLineLength && countCodePoints(line) > maxLineLength)) return undefined;
    if (keepEnds || end.length === 0) return line;
    const kept = withoutEnding(text, codec.decode(end, 0, true).text);
    return newline === null ? toLineFeeds(kept) : kept;
  }

  const [lineEnd, anyKind] = lineEndOf(newline, delimiter);
  const decoder = new PieceDecoder(label);
  return {
    floor,
    unitSize: codec.unitSize ?? 1,
    pattern: anyKind ? anyLineEndPattern(lineEnd, literal) : literal(lineEnd),
    longestEnd: lineEnd.length * MOST_BYTES_PER_CHARACTER,
    longestLine: maxLineLength * MOST_BYTES_PER_CHARACTER,
    tryConvert(bytes, endLength) {
      if (bytes.length > PIECE_BYTES) return undefined;
      const { text, fault } = codec.decode(bytes, 0, true);
      return fault ? undefined : finish(text, bytes.subarray(bytes.length - endLength));
    },
    tryConvertAll(bytes) {
      const { text, fault } = codec.decode(bytes, 0, true);
      if (fault || text.length > maxLineLength) return undefined;
      const hasCr = text.includes("\r");
      const terminator = terminatorFor(hasCr || !isUniversal(newline) ? newline : "\n", delimiter);
      const lines = splitLines(text, terminator, keepEnds);
      return hasCr && newline === null ? lines.map(toLineFeeds) : lines;
    },
    convert(bytes, endLength, offset, streamSize) {
      const end = bytes.subarray(bytes.length - endLength);
      // Forwards, a cut character is followed by more bytes, and is not taken for one that swallows the line end.
      const following = Math.min(streamSize - offset - bytes.length, MOST_BYTES_PER_CHARACTER);
      const padding = Array.from({ length: endLength && Math.ceil(following / endLength) }, () => end);
      const padded = concatBytes([bytes, ...padding]);
      const budget = new StringBudget();
      let text = "";
      for (let done = 0; done < padded.length; ) {
        const piece = decoder.next(codec, rules.settings.handler, padded.subarray(done), 0, offset + done, true);
        budget.add(piece?.text ?? "");
        if (budget.isSpent) throw textTooLong(label);
        text += piece?.text ?? "";
        done += piece?.byteCount ?? Infinity;
      }
      text = withoutEnding(text, codec.decode(end, 0, true).text.repeat(padding.length));
      const line = finish(text, end);
      if (line === undefined && text !== "") throw lineTooLong(label, maxLineLength);
      return line ?? null;
    },
  };
}
