import { ValueError } from "../errors.js";
import { asBoolean, asBytes, asCount, asOptions, asText, type BytesLike, wrongType } from "../support/arguments.js";
import { isPairAt } from "../support/code-points.js";
import { addCodec } from "./registry.js";

/** Where in its stream a registered codec is called. */
export interface CodecContext {
  /** The shift state: 0 at the start, and then what the call before returned. */
  state: number;
  /** Whether the input ends here. */
  final: boolean;
}

/** How far a registered codec got. Counts are in bytes when decoding, and in UTF-16 units when encoding. */
export interface CodecProgress {
  /** How much of the input the result stands for. The default is all of it. */
  consumed?: number;
  /** How much bad input comes right after that. The error handler deals with it. */
  invalid?: number;
  /** What is wrong with the bad input. */
  reason?: string;
  /** The shift state after the consumed input, if it has changed: an integer of 0 or more, the same both ways. */
  state?: number;
}

/** An encoding of your own. Its functions must be pure: they may be called again on the same input. */
export interface CodecDefinition {
  /** Its canonical name. Letter case and punctuation do not count in lookups. */
  name: string;
  /** Its other names. */
  aliases?: readonly string[];
  /** Must be set if it ever returns a `state` other than 0. */
  stateful?: boolean;
  /** Decodes up to the end, bad bytes or an unfinished character, whose bytes it gets again with more after them. */
  decode(bytes: Uint8Array, context: CodecContext): CodecProgress & { text: string };
  /** Encodes up to the end or bad characters. At the end of `final` input, it also undoes any shift. */
  encode(text: string, context: CodecContext): CodecProgress & { bytes: BytesLike };
}

/** Adds an encoding for streams, `encode` and `decode`. Throws `ValueError` if one of its names is taken. */
export function registerCodec(definition: CodecDefinition): void {
  const known = ["name", "aliases", "stateful", "decode", "encode"];
  const { name, aliases = [] } = asOptions(definition, known, "registerCodec");
  const stateful = asBoolean(definition.stateful, "stateful", false);
  if (!Array.isArray(aliases)) throw wrongType("aliases", "an array", aliases);
  for (const each of [name, ...aliases]) asText(each, "the name of a codec");
  for (const method of ["decode", "encode"] as const) {
    if (typeof definition[method] !== "function") throw wrongType(method, "a function", definition[method]);
  }

  const field = (key: string): string => `"${key}" from the codec ${name}`;
  const impossible = (what: string): ValueError => new ValueError(`the codec ${name} ${what}`);

  function check(result: CodecProgress, length: number, stateBefore: number): Required<CodecProgress> {
    if (typeof result !== "object" || !result) throw wrongType(`a result of the codec ${name}`, "an object", result);
    const consumed = asCount(result.consumed ?? length, field("consumed"));
    const invalid = asCount(result.invalid ?? 0, field("invalid"));
    const state = asCount(result.state ?? stateBefore, field("state"));
    if (consumed + invalid > length) throw impossible(`gave consumed + invalid = ${consumed + invalid} of ${length}`);
    if (state !== stateBefore && !stateful) throw impossible("changed its state without stateful: true");
    return { consumed, invalid, state, reason: asText(result.reason ?? "not in this encoding", field("reason")) };
  }

  addCodec(
    {
      name,
      stateful,

      decode(bytes, stateBefore, final) {
        const result = definition.decode(bytes, { state: stateBefore, final });
        const { consumed, invalid, state, reason } = check(result, bytes.length, stateBefore);
        const text = asText(result.text, field("text"));
        if (consumed === 0 && (text || state !== stateBefore)) throw impossible("made text or a state out of no bytes");
        const cut = final && consumed < bytes.length;
        const cutFault = cut ? { byteCount: bytes.length - consumed, reason: "unexpected end of data" } : null;
        return { text, byteCount: consumed, state, fault: invalid > 0 ? { byteCount: invalid, reason } : cutFault };
      },

      encode(text, start, stateBefore, final, output) {
        const result = definition.encode(text.slice(start), { state: stateBefore, final });
        const { consumed, invalid, state, reason } = check(result, text.length - start, stateBefore);
        const end = start + consumed;
        if (invalid === 0 && end < text.length) throw impossible("stopped encoding without giving invalid");
        output.append(asBytes(result.bytes, field("bytes")));
        // Half of a surrogate pair is not a character, so the fault takes in the other half.
        const faultEnd = end + invalid + (isPairAt(text, end + invalid - 1) ? 1 : 0);
        return { end, state, fault: invalid > 0 ? { end: faultEnd, reason } : null };
      },
    },
    aliases,
  );
}
