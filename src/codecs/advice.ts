// The remedies in errors. Each must give the right text when it is followed, so none names an encoding on a guess.
import type { Codec } from "./codec.js";

const COMPRESSED_NAME = /\.(t?gz|zst|br)"$/;

/** For `input`, which begins with bytes that `codec` cannot read. `label` names the stream. */
export function decodingAdvice(codec: Codec, input: Uint8Array, label: string): string {
  const alternative = codec.alternative?.(input);
  if (alternative) return `Pass { encoding: "${alternative}" }, which has these bytes`;
  const advice =
    'Pass { encoding: detectEncoding(source) }, from "layerio/detect", or { errors: "replace" } if the text is damaged';
  return COMPRESSED_NAME.test(label)
    ? `${advice}. A compressed file needs { compression: "auto" }, and its source is then the stream in mode "rb"`
    : advice;
}

/** For `characters`, which `codec` cannot write. */
export function encodingAdvice(codec: Codec, characters: string): string {
  if (characters.isWellFormed())
    return 'Pass an encoding that has it, such as { encoding: "utf-8" }, or { errors: "replace" }';
  const escaped =
    !codec.unitSize && /^[\udc80-\udcff]+$/.test(characters)
      ? ', or { errors: "surrogateescape" } if it was read with that'
      : "";
  return `${codec.surrogates ? "Repair the text with toWellFormed(), or pass" : "Pass"} { errors: "replace" }${escaped}`;
}
