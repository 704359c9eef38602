import { type UnicodeDecodeError, type UnicodeEncodeError, ValueError } from "../errors.js";
import { asBytes, asInteger, asText, type BytesLike, isBytesLike, wrongType } from "../support/arguments.js";
import { skipCodePoints } from "../support/code-points.js";
import { addUserHandler, decodeError, encodeError } from "./handlers.js";

/**
 * Repairs bad input: it returns a replacement, or throws. When encoding, the replacement may be bytes.
 *
 * To replace only the front of the bad input, return `[replacement, resumeAt]`. `resumeAt` counts as the error's
 * `offset` or `start` does. It must lie past that, and not past the end of the bad input.
 */
export type ErrorHandler = (
  error: UnicodeDecodeError | UnicodeEncodeError,
) => string | BytesLike | readonly [replacement: string | BytesLike, resumeAt: number];

/** Makes `name` a value of `errors`. A later call may replace it; the built-in handlers cannot be replaced. */
export function registerErrorHandler(name: string, handler: ErrorHandler): void {
  asText(name, "name");
  if (typeof handler !== "function") throw wrongType("handler", "a function", handler);
  const subject = `the result of the error handler "${name}"`;

  /** The replacement, and how much of `[start, end)` it stands for. */
  function call(error: UnicodeDecodeError | UnicodeEncodeError, start: number, end: number): [unknown, number] {
    const result = handler(error);
    const [replacement, resumeAt] = Array.isArray(result) ? result : [result, end];
    if (asInteger(resumeAt, `resumeAt in ${subject}`) <= start || resumeAt > end) {
      throw new ValueError(`resumeAt in ${subject} must be from ${start + 1} to ${end}, not ${resumeAt}`);
    }
    return [replacement, resumeAt - start];
  }

  addUserHandler(name, {
    decode(bad) {
      const [replacement, byteCount] = call(decodeError(bad), bad.offset, bad.offset + bad.byteCount);
      if (typeof replacement !== "string") throw wrongType(subject, "a string", replacement);
      return [replacement, byteCount];
    },
    encode(bad) {
      const error = encodeError(bad);
      const [replacement, pointCount] = call(error, error.start, error.end);
      const spelling = isBytesLike(replacement) ? asBytes(replacement, subject) : asText(replacement, subject);
      return [spelling, skipCodePoints(bad.text, bad.start, pointCount)];
    },
  });
}
