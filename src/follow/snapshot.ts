import type { Position } from "../engine/text/position.js";
import { fs, paths } from "../host/builtins.js";
import { codeOf } from "../host/os-errors.js";
import { digest, emptyPlace, type Place, SAMPLE_BYTES, START } from "./checkpoint.js";
import { parseName } from "./finding/names.js";
import type { Settings } from "./settings.js";
import { EXACT, statusOf } from "./status.js";

/** A file system's clock moves in steps, so a write may be dated this much too early. */
const CLOCK_STEP_MS = 20;

/**
 * The place at `position` in the live file, or `last` lines before its end, as the file is at this very moment; `null`
 * if it is there but cannot be read. It blocks briefly, since those who need it cannot wait.
 */
export function snapshot({ file, path }: Settings, position: Position, last: number | null): Place | null {
  const name = typeof file === "string" ? file : Buffer.from(file);
  let fd = -1;
  try {
    if (!fs.statSync(name).isFile()) return null;
    fd = fs.openSync(name, "r");
    const { id, size, modified } = statusOf(fs.fstatSync(fd, EXACT));
    if (size === 0) return emptyPlace(id, timeBeforeNewContent(path, modified));
    const chosen = last !== null ? { ...START, offset: size } : position.offset <= size ? position : START;
    const read = (from: number, to: number): Uint8Array => {
      const bytes = new Uint8Array(to - from);
      return bytes.subarray(0, fs.readSync(fd, bytes, 0, bytes.length, from));
    };
    const head = read(0, Math.min(size, SAMPLE_BYTES));
    return {
      ...emptyPlace(id, modified),
      position: chosen,
      back: last,
      headLength: head.length,
      head: digest(head),
      tail: digest(read(Math.max(chosen.offset - SAMPLE_BYTES, 0), chosen.offset)),
    };
  } catch (error) {
    // Opening it in earnest will report any other cause.
    return codeOf(error) === "ENOENT" ? emptyPlace("", timeBeforeNewContent(path, Date.now())) : null;
  } finally {
    if (fd >= 0) fs.closeSync(fd);
  }
}

/** A time before all that is written after `now`, and not before the last write to a rotated file. */
function timeBeforeNewContent(path: string, now: number): number {
  const { dir, base } = paths.parse(path);
  let time = Math.max(now - CLOCK_STEP_MS, 0);
  try {
    for (const entry of fs.readdirSync(dir).filter((entry) => parseName(base, entry)?.isCertain)) {
      const stats = fs.statSync(paths.join(dir, entry), { ...EXACT, throwIfNoEntry: false });
      if (stats !== undefined) time = Math.max(time, statusOf(stats).modified);
    }
  } catch {
    // The directory may be yet to come.
  }
  return time;
}
