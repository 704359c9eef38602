// The remedies in errors. Each must give the right text when it is followed, so none names an encoding on a guess.
import type { Codec } from "./codec.js";

export const DETECTED = '{ encoding: detectEncoding(source) }, from "layerio/detect"';

/** For `input`, which begins with bytes that `codec` cannot read. */
export function decodingAdvice(codec: Codec, input: Uint8Array): string {
  if (input[0] === 0x8b && input[1] === 8) return "It looks like gzip data: decompress it first";
  return codec.adviceFor?.(input) ?? `Pass ${DETECTED}, or { errors: "replace" } if the text is damaged`;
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
