import { asText } from "../support/arguments.js";
import { environment } from "./builtins.js";

/** An error whose stack shows where a file is being opened, if `LAYERIO_DEV` asks for that. */
export function traceOpening(): Error | null {
  const wanted = environment("LAYERIO_DEV");
  return wanted && wanted !== "0" ? new Error() : null;
}

export function warnOfUnclosedFile(label: string, opening: Error | null): void {
  const frames = opening?.stack?.replace(/^.*\n/, "");
  const hint = frames ? `It was opened\n${frames}` : "Set LAYERIO_DEV=1 to see where it was opened.";
  process.emitWarning(`unclosed file ${label}: call close(), or declare it with "using". ${hint}`, {
    type: "ResourceWarning",
    code: "LAYERIO_UNCLOSED_FILE",
  });
}

export function warnOfDefaultEncoding(): void {
  if (!environment("LAYERIO_WARN_DEFAULT_ENCODING")) return;
  process.emitWarning('no "encoding" option was given: run with --trace-warnings to see where', {
    type: "EncodingWarning",
    code: "LAYERIO_DEFAULT_ENCODING",
  });
}

/**
 * For functions that pass on an optional encoding: returns `encoding`, or `"utf-8"` if there is none. In that case it
 * emits an `EncodingWarning` if `LAYERIO_WARN_DEFAULT_ENCODING` is set.
 */
export function textEncoding(encoding?: string | null): string {
  if (encoding !== undefined && encoding !== null) return asText(encoding, "encoding");
  warnOfDefaultEncoding();
  return "utf-8";
}
