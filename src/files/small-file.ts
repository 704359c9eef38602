// The short way to the content of a small, ordinary file: making the layers takes longer than reading it.
import { decodeUtf8 } from "#native";
import { fs, isSwitchedOn } from "../host/builtins.js";
import type { Bytes } from "../support/arguments.js";

const ROOM_BYTES = 65536;
const openChannel = process.getBuiltinModule("node:diagnostics_channel").channel("layerio:open");

let room: Uint8Array | undefined;

/** The text that `open` would give, or `null` where that takes more than decoding UTF-8. */
export function smallText(bytes: Uint8Array): string | null {
  const text = isSwitchedOn("LAYERIO_WARN_DEFAULT_ENCODING") ? null : decodeUtf8(bytes);
  // A NUL may show wide text without a mark.
  if (text === null || text.charCodeAt(0) === 0xfeff || text.includes("\0")) return null;
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

export function smallBytes(bytes: Uint8Array): Bytes {
  return bytes.slice();
}

/**
 * What `convert` makes of the whole of `file`. In any other case, failures included, `general` does the work with the
 * options that it is given. A file is opened only once, since a named pipe would notice.
 */
export function readSmallFile<T>(
  file: unknown,
  convert: (bytes: Uint8Array) => T | null,
  general: (options: object | undefined) => T,
): T {
  // On some systems, the files in /dev/fd share the offset of a descriptor.
  if (typeof file !== "string" || file.startsWith("/dev/") || openChannel.hasSubscribers) return general(undefined);
  let fd: number;
  try {
    fd = fs.openSync(file, fs.constants.O_RDONLY);
  } catch {
    return general(undefined);
  }
  const bytes = readWhole(fd);
  const result = bytes && convert(bytes);
  if (result === null) return general({ opener: () => fd });
  fs.closeSync(fd);
  return result;
}

/** Leaves the offset at the start. The result is valid until the next call. */
function readWhole(fd: number): Uint8Array | null {
  try {
    // Elsewhere, a read that names its position may take data from a pipe or a terminal, and not fail.
    if (process.platform !== "linux" && !fs.fstatSync(fd).isFile()) return null;
    room ??= new Uint8Array(ROOM_BYTES);
    const count = fs.readSync(fd, room, 0, ROOM_BYTES, 0);
    const isWhole = count < ROOM_BYTES && fs.readSync(fd, room, count, 1, count) === 0;
    return isWhole ? room.subarray(0, count) : null;
  } catch {
    return null;
  }
}
