import type { StreamName } from "../../engine/types.js";
import type { FileRequest } from "./request.js";

/** What the diagnostics channel `layerio:open` publishes before each file is opened. */
export interface OpenEvent {
  /** The path or the descriptor, as it was given. */
  path: StreamName;
  /** The mode, as it was given. */
  mode: string;
  /** The flags for the system call, from `fs.constants`. */
  flags: number;
}

const openChannel = process.getBuiltinModule("node:diagnostics_channel").channel("layerio:open");

/** Whether anybody listens for openings. */
export function isOpeningWatched(): boolean {
  return openChannel.hasSubscribers;
}

export function publishOpening({ file, modeText, flags }: FileRequest): void {
  if (openChannel.hasSubscribers) openChannel.publish({ path: file, mode: modeText, flags } satisfies OpenEvent);
}
