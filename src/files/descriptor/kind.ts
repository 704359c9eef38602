import type { Stats } from "node:fs";
import { builtin, fs } from "../../host/builtins.js";
import { isPipe } from "../../host/platform.js";
import { kernelFacts } from "./kernel-facts.js";
import { FileOffset } from "./offset.js";
import type { FileRequest } from "./request.js";

/** What a descriptor turned out to be. */
export interface Kind {
  /** As it was when the file was opened. */
  status: Stats;
  isTerminal: boolean;
  /** Whether a read or a write may wait for somebody else, as on a pipe, a socket or a terminal. */
  mayWait: boolean;
  /** `null` where the file cannot seek. */
  offset: FileOffset | null;
  /** Whether the kernel is known to send every write to the end. */
  kernelAppends: boolean;
}

/** With `namesPositions`, reads of a regular file leave the kernel's offset alone from the start. */
export function classify(fd: number, status: Stats, request: FileRequest, namesPositions: boolean): Kind {
  const { mode, isInherited } = request;
  const isFile = status.isFile();
  const isTerminal = !isFile && status.isCharacterDevice() && builtin("node:tty").isatty(fd);
  const mayWait = !isFile && (isTerminal || isPipe(status) || status.isSocket());
  const kind: Kind = { status, isTerminal, mayWait, offset: null, kernelAppends: false };
  if (mayWait) return kind;

  const facts = isInherited && isFile ? kernelFacts(fd) : null;
  const start = isInherited ? (facts?.offset ?? null) : 0;
  const hasAppendFlag = isInherited ? ((facts?.flags ?? 0) & fs.constants.O_APPEND) !== 0 : mode.access === "a";
  // A disk takes no notice of the flag.
  kind.kernelAppends = hasAppendFlag && !status.isBlockDevice();
  const startsAtEnd = mode.access === "a" || (kind.kernelAppends && !mode.reads);
  // Nothing could ever find its place, so it only goes forwards.
  if (isFile && start === null && !mode.reads && !startsAtEnd && status.size > 0) return kind;

  const offset = new FileOffset(fd, isInherited);
  offset.isAtEnd = isFile && !mode.reads && status.size === 0;
  if (start !== null) offset.foundAt(start);
  if (startsAtEnd) offset.moveTo(status.size, start);
  else if (isFile && namesPositions) offset.explicit = start;
  kind.offset = offset;
  return kind;
}
