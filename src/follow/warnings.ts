import { labelOfName } from "../engine/messages.js";
import type { StreamName } from "../engine/types.js";

function warn(message: string): void {
  process.emitWarning(message, { type: "FollowWarning", code: "LAYERIO_LINES_LOST" });
}

export function warnOfLostContent(label: string): void {
  warn(
    `the content of ${label} that the checkpoint belongs to is gone, so lines may be lost: going on with the oldest newer content`,
  );
}

export function warnOfTruncation(label: string): void {
  warn(`lines are lost, since ${label} was truncated before they were read, and no copy lies beside it`);
}

export function warnOfUnreadableFile(name: StreamName, { message }: Error): void {
  warn(`lines are lost, since the rotated log ${labelOfName(name)} cannot be read to its end: ${message}`);
}
