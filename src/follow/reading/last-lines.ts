import type { Position } from "../../engine/text/position.js";
import { START } from "../checkpoint.js";
import type { Settings } from "../settings.js";
import type { Beginning } from "./beginning.js";
import type { LogFile } from "./log-file.js";
import { Reader } from "./reader.js";

/**
 * The position `count` whole lines before the offset `end`. It reads forwards over a stretch that grows, so that it
 * splits lines just as following does. An encoding with shifts must be read from its start.
 */
export async function findLastLines(
  file: LogFile,
  beginning: Beginning,
  end: number,
  count: number,
  { newline }: Settings["text"],
): Promise<Position> {
  const { codec, textStart } = beginning;
  for (let span = codec.stateful ? Infinity : 8192; ; span *= 8) {
    const offset = Math.max(end - (end % 4) - span, 0);
    const reader = await Reader.open(file, beginning, { ...START, offset }, { newline, errors: "replace" });
    if (reader === null) return START;
    const isWhole = offset <= textStart;
    const starts: Position[] = isWhole ? [START] : [];
    do {
      while (reader.decoder.read() !== undefined) {
        const { position } = reader.decoder;
        if (position.offset <= end) starts.push(position);
      }
      if (starts.length > 2 * count + 2) starts.splice(0, starts.length - count - 1);
    } while (reader.end <= end && (await reader.fill()) === "grown");
    if (isWhole || starts.length > count) return starts[Math.max(starts.length - 1 - count, 0)];
  }
}
