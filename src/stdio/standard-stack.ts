import { findEncoding } from "../codecs/registry.js";
import type { Layers } from "../engine/stack.js";
import { EXTRAS } from "../engine/text/decoding-engine.js";
import { resolveSettings } from "../engine/text/text-settings.js";
import type { AsyncByteStream, TextOptions } from "../engine/types.js";
import { LookupError } from "../errors.js";
import { FileRequest } from "../files/descriptor/request.js";
import { environment, isSwitchedOn, isUnderTestRunner } from "../host/builtins.js";
import { isWindows } from "../host/platform.js";

const NAMES = ["<stdin>", "<stdout>", "<stderr>"];

function configuredEncoding(): string[] {
  const [encoding, errors] = (environment("LAYERIO_ENCODING") ?? "").split(":");
  try {
    resolveSettings({ encoding: encoding || null, errors: errors || null }, findEncoding);
  } catch (cause) {
    throw new LookupError(`LAYERIO_ENCODING is wrong: ${(cause as Error).message}`, { cause });
  }
  return [encoding, errors];
}

/** The text stream of the descriptor 0, 1 or 2. Nothing is looked at until it is used, so this cannot fail. */
export function standardStack<Stream extends AsyncByteStream, Text>(
  layers: Layers<Stream, Text>,
  File: new (request: FileRequest) => Stream,
  fd: 0 | 1 | 2,
): Text {
  const mode = fd === 0 ? "r" : "w";
  const request = new FileRequest(fd, mode, { closefd: false }, { name: NAMES[fd], isLazy: true });
  const raw = new File(request);
  const isUnbuffered = fd > 0 && isSwitchedOn("LAYERIO_UNBUFFERED");
  const buffer = isUnbuffered ? raw : new (fd === 0 ? layers.Reader : layers.Writer)(raw, {});
  const deferred = (): TextOptions => {
    const [configured, errors] = configuredEncoding();
    // A console on Windows is reached in Unicode, whatever its code page is.
    const encoding = isWindows && raw.isatty?.() ? "utf-8" : configured;
    return {
      // Output never looks for a mark, since what a shell has put in front of it is not this program's.
      encoding: encoding || (fd === 0 ? null : "utf-8"),
      errors: fd === 2 ? "backslashreplace" : errors || null,
      lineBuffering: !isUnbuffered && (fd === 2 || raw.isatty?.() || (fd === 1 && isUnderTestRunner())),
      writeThrough: isUnbuffered,
    };
  };
  return new layers.Text(buffer, { [EXTRAS]: { mode, deferred } });
}
