// The places that stand for a log as it is at this very moment. Those who need them cannot wait, so all here blocks.
import type { Position } from "../engine/text/position.js";
import { fs, paths } from "../host/builtins.js";
import { codeOf } from "../host/os-errors.js";
import { digest, emptyPlace, type Place, SAMPLE_BYTES, START } from "./checkpoint.js";
import { inOrder, parseName, type Rotated } from "./finding/names.js";
import type { Settings } from "./settings.js";
import { EXACT, type Status, statusOf } from "./status.js";

/** A file system's clock moves in steps, so a write may be dated this much too early. */
const CLOCK_STEP_MS = 20;

/** The places for `position` in the live file, or `last` lines before its end; `null` if opening it is going to fail. */
export function snapshot(settings: Settings, position: Position, last: number | null): Place[] | null {
  const { file, path, waitsForFile } = settings;
  const name = typeof file === "string" ? file : Buffer.from(file);
  try {
    if (!fs.statSync(name).isFile()) return null;
    const place = placeIn(name, position, last);
    return place.headLength > 0 ? [place] : snapshotOfEmpty(path, place);
  } catch (error) {
    return waitsForFile && codeOf(error) === "ENOENT" ? snapshotOfEmpty(path, null) : null;
  }
}

/**
 * The places before all that is written to a log whose `live` file is empty or missing. Emptiness cannot be recognised
 * later, so they go by the generation before it, which may yet be written to or compressed.
 */
export function snapshotOfEmpty(path: string, live: Pick<Status, "id" | "modified"> | null): Place[] {
  const { id, modified } = live ?? { id: "", modified: Date.now() };
  const before = inOrder(rotatedFiles(path)).findLast(({ status }) => status.size > 0 && status.id !== id);
  const done = before?.name.isCompressed === false ? attempt(() => placeIn(before.path, START, null)) : undefined;
  if (done?.headLength) return [{ ...done, back: "done" }, emptyPlace(id, Math.max(done.modified - 1, 0))];
  return [emptyPlace(id, Math.max(modified - CLOCK_STEP_MS, before?.status.modified ?? 0))];
}

function placeIn(path: string | Buffer, position: Position, last: number | null): Place {
  const fd = fs.openSync(path, "r");
  const read = (from: number, to: number): Uint8Array => {
    const bytes = new Uint8Array(to - from);
    return bytes.subarray(0, fs.readSync(fd, bytes, 0, bytes.length, from));
  };
  try {
    const { id, size, modified } = statusOf(fs.fstatSync(fd, EXACT));
    const chosen = last !== null ? { ...START, offset: size } : position.offset <= size ? position : START;
    const head = read(0, Math.min(size, SAMPLE_BYTES));
    return {
      ...emptyPlace(id, modified),
      position: chosen,
      back: last,
      headLength: head.length,
      head: digest(head),
      tail: digest(read(Math.max(chosen.offset - SAMPLE_BYTES, 0), chosen.offset)),
    };
  } finally {
    fs.closeSync(fd);
  }
}

/** Those that surely belong to the log, beside it or beside the target of its link. */
function rotatedFiles(logPath: string): Rotated[] {
  return [...new Set([logPath, attempt(() => fs.realpathSync(logPath)) ?? logPath])].flatMap((one) => {
    const { dir, base } = paths.parse(one);
    return (attempt(() => fs.readdirSync(dir)) ?? []).flatMap((entry) => {
      const [path, name] = [paths.join(dir, entry), parseName(base, entry)];
      const stats = name?.isCertain ? attempt(() => fs.statSync(path, EXACT)) : undefined;
      return name !== null && stats?.isFile() ? { path, name, status: statusOf(stats) } : [];
    });
  });
}

/** What is missing or closed to us now is just not part of the snapshot. */
function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
