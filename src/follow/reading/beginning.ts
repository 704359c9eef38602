import type { Codec } from "../../codecs/codec.js";
import { detectForm, type Encoding, type Form } from "../../codecs/encoding.js";
import { findEncoding } from "../../codecs/registry.js";
import { LF } from "../../engine/text/newlines.js";
import { WrapperEngine } from "../../engine/text/wrapper-engine.js";
import type { StreamName } from "../../engine/types.js";
import { concatBytes } from "../../support/bytes.js";
import { Driver } from "../../sync/driver.js";
import { SAMPLE_BYTES } from "../checkpoint.js";
import type { Settings } from "../settings.js";
import { ByteWindow } from "./byte-window.js";
import { countLeadingNuls } from "./hole.js";
import type { LogFile } from "./log-file.js";

/** How the content of a file begins. */
export interface Beginning {
  /** The first bytes after any hole, and where they lie. */
  readonly head: Uint8Array;
  readonly headStart: number;
  /** The offset after the mark. */
  readonly textStart: number;
  readonly codec: Codec;
  /** See `Place.codec`. */
  readonly knownCodec: string;
}

/**
 * Gives `null` if `file` has no content, or so little that its encoding is open, unless `isFinal`. A writer puts no
 * second mark after a truncation, so `knownCodec` names what the mark of an earlier generation picked.
 */
export async function readBeginning(
  file: LogFile,
  settings: Settings,
  knownCodec: string,
  isFinal: boolean,
): Promise<Beginning | null> {
  const { encoding } = settings;
  const known = encoding.marked.find(({ codec }) => codec.name === knownCodec)?.codec;
  const headStart = await skipHole(file, encoding, known ?? encoding.unmarked.codec);
  const head = new Uint8Array(await file.readAt(headStart, SAMPLE_BYTES));
  const isEnough = isFinal || head.length === SAMPLE_BYTES;
  const form = head.length === 0 ? null : detectForm(encoding, head, isEnough);
  if (form === null) return null;
  const beginning = (codec: Codec, isKnown: boolean): Beginning => ({
    head,
    headStart,
    textStart: headStart + form.mark.length,
    codec,
    knownCodec: isKnown && codec.unitSize ? codec.name : "",
  });
  if (form.mark.length > 0 || encoding.marked.length === 0) return beginning(form.codec, form.mark.length > 0);
  const [hasNul, hasLineFeed] = [head.includes(0), head.includes(LF)];
  const mayBeWide = hasNul || head.length === 1 || known !== undefined;
  if (mayBeWide && !hasLineFeed && !isEnough) return null;
  // In UTF-16 and UTF-32, every line end has a NUL.
  if (known !== undefined && (hasNul || !hasLineFeed || encoding.needsMark)) return beginning(known, true);
  // Half of a wide line feed must not let the line through.
  const isHalf = hasNul && head.length % 2 === 1 && head.at(-1) === LF;
  return beginning(
    unmarkedForm(file.name, isHalf ? concatBytes([head, Uint8Array.of(0)]) : head, settings).codec,
    false,
  );
}

/** The offset of the content. A NUL or two may be part of its first character, or of its mark. */
async function skipHole(file: LogFile, encoding: Encoding, { unitSize = 1 }: Codec): Promise<number> {
  const count = await countLeadingNuls(file);
  if (count < 2 || (count === 2 && detectForm(encoding, await file.readAt(0, 4), false) !== encoding.unmarked))
    return 0;
  return count - (count % unitSize);
}

/** Refuses what `open` refuses in a file that holds just `head`. */
function unmarkedForm(name: StreamName, head: Uint8Array, { text, encoding }: Settings): Form {
  const window = new ByteWindow(name, 0, head);
  window.isEnded = true;
  const engine = new WrapperEngine(window, text, { owner: "follow()", findEncoding });
  new Driver(engine).run(engine.readMarks.look());
  const form = engine.readMarks.form ?? encoding.unmarked;
  engine.readMarks.assertDecodable(form, head, 0);
  return form;
}
