import { asText } from "../support/arguments.js";
import { isSwitchedOn } from "./builtins.js";

/** The library's own frames would fill most of an ordinary stack trace. */
const OWN_FRAMES = 12;

/** The stack frames that are opening a file, if `LAYERIO_DEV` asks for them. As text, they keep no stream alive. */
export function traceOpening(): string | null {
  if (!isSwitchedOn("LAYERIO_DEV")) return null;
  Error.stackTraceLimit += OWN_FRAMES;
  const [, ...frames] = String(new Error().stack).split("\n");
  Error.stackTraceLimit -= OWN_FRAMES;
  // The first frame is this function's.
  const ownDirectory = /(?:\(|at )([^(]*[\\/])/.exec(frames[0] ?? "")?.[1] ?? "";
  const callers = frames.filter((frame) => !frame.includes(ownDirectory));
  // In a bundle, every frame is in the library's directory.
  return (callers.some((frame) => !frame.includes("node:")) ? callers : frames).join("\n");
}

export function warnOfUnclosedFile(label: string, frames: string | null): void {
  const hint = frames ? `It was opened\n${frames}` : "Set LAYERIO_DEV=1 to see where it was opened.";
  process.emitWarning(`unclosed file ${label}: call close(), or declare it with "using". ${hint}`, {
    type: "ResourceWarning",
    code: "LAYERIO_UNCLOSED_FILE",
  });
}

export function warnOfDefaultEncoding(): void {
  if (!isSwitchedOn("LAYERIO_WARN_DEFAULT_ENCODING")) return;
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
