import { defaultEncoding, type Encoding, type EncodingFinder } from "../../codecs/encoding.js";
import { findHandler, type Handler } from "../../codecs/handlers.js";
import { asBoolean } from "../../support/arguments.js";
import type { Newline, TextOptions } from "../types.js";
import { asNewline } from "./newlines.js";

export const TEXT_OPTIONS: readonly string[] = ["encoding", "errors", "newline", "lineBuffering", "writeThrough"];

/** {@link TextOptions}, checked and looked up. */
export interface TextSettings {
  readonly encoding: Encoding;
  /** The name as the user spelt it; `null` for the default encoding. */
  readonly encodingName: string | null;
  readonly errors: string;
  readonly handler: Handler;
  readonly newline: Newline;
  /** What `"\n"` is written as. */
  readonly lineEnd: string;
  readonly lineBuffering: boolean;
  readonly writeThrough: boolean;
}

const SYSTEM_LINE_END =
  (globalThis as { process?: { platform?: string } }).process?.platform === "win32" ? "\r\n" : "\n";

let observeDefaultEncoding = (): void => {};

/** Sets what is called for each text layer that is made without an encoding. */
export function setDefaultEncodingObserver(observe: () => void): void {
  observeDefaultEncoding = observe;
}

/** The settings of a new layer. */
export function initialSettings(
  options: TextOptions,
  findEncoding: EncodingFinder,
  encoding = defaultEncoding,
): TextSettings {
  const settings = resolveSettings(options, findEncoding);
  if (settings.encodingName !== null) return settings;
  observeDefaultEncoding();
  return encoding === defaultEncoding ? settings : { ...settings, encoding };
}

/** The settings that `options` give, on top of `old` if there are any. Throws for a bad option. */
export function resolveSettings(options: TextOptions, findEncoding: EncodingFinder, old?: TextSettings): TextSettings {
  const name = options.encoding ?? null;
  const encoding = name === null ? (old?.encoding ?? defaultEncoding) : findEncoding(name);
  const errors = options.errors ?? (name === null ? old?.errors : undefined) ?? "strict";
  const newline = asNewline(options.newline, old?.newline ?? null);
  return {
    encoding,
    encodingName: name?.toLowerCase() === "locale" ? encoding.name : (name ?? old?.encodingName ?? null),
    errors,
    handler: findHandler(errors),
    newline,
    lineEnd: newline === null ? SYSTEM_LINE_END : newline || "\n",
    lineBuffering: asBoolean(options.lineBuffering ?? undefined, "lineBuffering", old?.lineBuffering ?? false),
    writeThrough: asBoolean(options.writeThrough ?? undefined, "writeThrough", old?.writeThrough ?? false),
  };
}
