// The short way to the content of a small, ordinary file: making the layers takes longer than reading it.
import { decodeUtf8 } from "#native";
import { toLineFeeds } from "../engine/text/newlines.js";
import { fs, isSwitchedOn } from "../host/builtins.js";
import { isLinux } from "../host/platform.js";
import type { Bytes } from "../support/arguments.js";
import { isOpeningWatched } from "./descriptor/open-event.js";

const ROOM_BYTES = 65536;

let room: Uint8Array | undefined;

/** Whether `options` ask `readText` for nothing that `smallText` does not do. */
export function asksForPlainText(options: object | undefined): boolean {
  if (options === undefined) return !isSwitchedOn("LAYERIO_WARN_DEFAULT_ENCODING");
  const encoding = options?.constructor === Object && (options as { encoding?: unknown }).encoding;
  return (encoding === "utf-8" || encoding === "utf8") && Object.keys(options).length === 1;
}

/** The text that `open` would give, or `null` where that takes more than decoding UTF-8. */
export function smallText(bytes: Uint8Array): string | null {
  const text = decodeUtf8(bytes);
  // A NUL may show wide text without a mark.
  if (text === null || text.charCodeAt(0) === 0xfeff || text.includes("\0")) return null;
  return toLineFeeds(text);
}

export function smallBytes(bytes: Uint8Array): Bytes {
  return bytes.slice();
}

/**
 * What `convert` makes of the whole of `file`. In any other case, failures included, `general` does the work. It must
 * use the `opener` if it is given one, since a named pipe would notice being opened twice.
 */
export function readSmallFile<T>(
  file: unknown,
  convert: (bytes: Uint8Array) => T | null,
  general: (opener?: () => number) => T,
): T {
  // On some systems, the files in /dev/fd share the offset of a descriptor.
  if (typeof file !== "string" || file.startsWith("/dev/") || isOpeningWatched()) return general();
  let fd: number;
  try {
    fd = fs.openSync(file, fs.constants.O_RDONLY);
  } catch {
    return general();
  }
  const head = readHead(fd);
  if (head === null) return general(() => fd);
  fs.closeSync(fd);
  return (head.length < ROOM_BYTES ? convert(head) : null) ?? general();
}

/** Up to `ROOM_BYTES`, which last until the next call; `null`, with nothing consumed, unless the file can seek. */
function readHead(fd: number): Uint8Array | null {
  try {
    // Elsewhere, a read that names its position may take data from a pipe or a terminal, and not fail.
    if (!isLinux && !fs.fstatSync(fd).isFile()) return null;
    room ??= new Uint8Array(ROOM_BYTES);
    let filled = 0;
    for (let count = 1; count > 0 && filled < ROOM_BYTES; filled += count)
      count = fs.readSync(fd, room, filled, ROOM_BYTES - filled, filled);
    return room.subarray(0, filled);
  } catch {
    return null;
  }
}
