// The errors for compressed input that cannot be read to its end.
import { FOLLOWS_END } from "../engine/messages.js";
import type { OSError } from "../errors.js";
import type { Format } from "./format.js";
import { formatOfContent, remedyFor } from "./recognise.js";

export function cutShort(format: Format, label: string, offset: number): OSError {
  return format.newError(
    `${label} is cut short: its ${format.name} data stops at byte ${offset}. Get the whole file`,
    true,
  );
}

export function damaged(format: Format, label: string, offset: number, reason: string): OSError {
  const message = reason.includes("too much memory")
    ? `${label} needs a window of more than 128 MiB, or is damaged at byte ${offset}. Read from stdin, and run: zstd -dc --long=31 FILE | node PROGRAM`
    : `${label} is damaged at byte ${offset}: ${reason}. Get another copy`;
  return format.newError(message, false);
}

/** For input that begins with `head`, and so not with a frame. */
export function otherFormat(format: Format, label: string, head: Uint8Array): OSError {
  const found = formatOfContent(head, true, null);
  const detail =
    typeof found === "object" && found !== null
      ? `it is ${found.name}. ${"unpack" in found ? remedyFor(found, false) : 'Pass { compression: "auto" } to open()'}`
      : `there is no ${format.name} header. Use open() with no compression if it is not compressed`;
  return format.newError(`${label} is not a ${format.name} file: ${detail}`, false);
}

export function otherBytesFollow(format: Format, label: string, offset: number): OSError {
  const message = `other bytes follow the ${format.name} data of ${label}, which is whole and ends at byte ${offset}. Cut them off if they do not matter`;
  return Object.assign(format.newError(message, false), { [FOLLOWS_END]: true });
}
