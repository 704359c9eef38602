// A writer that does not append goes on at its old offset after a truncation, which leaves NULs before its text.
import { type LogFile, PlainFile } from "./log-file.js";

const PROBE_BYTES = 4096;
const SCAN_BYTES = 1 << 20;
/** Reading through so many NULs takes only a few milliseconds. */
const SMALL_HOLE_BYTES = 1 << 24;
/** How much more than its data a file may take on the disk. */
const OVERHEAD_BYTES = 1 << 17;

/** How many NULs `file` begins with. */
export async function countLeadingNuls(file: LogFile): Promise<number> {
  for (let offset = 0, byteCount = PROBE_BYTES; ; byteCount = SCAN_BYTES) {
    const bytes = await file.readAt(offset, byteCount);
    const count = leadingNuls(bytes);
    offset += count;
    if (count < byteCount) return offset;
    if (offset === SMALL_HOLE_BYTES + PROBE_BYTES && file instanceof PlainFile) offset = await leap(file, offset);
  }
}

/** Finds the end of a large hole by halving. That would miss data between two holes, which the disk space betrays. */
async function leap(file: PlainFile, from: number): Promise<number> {
  const { size, allocated } = await file.measure();
  let low = from;
  for (let high = size; high - low > 2 * PROBE_BYTES; ) {
    const middle = Math.floor((low + high) / 2);
    if (leadingNuls(await file.readAt(middle, PROBE_BYTES)) === PROBE_BYTES) low = middle;
    else high = middle;
  }
  return allocated <= size - low + OVERHEAD_BYTES ? low : from;
}

function leadingNuls(bytes: Uint8Array): number {
  if (bytes[0] === 0 && Buffer.compare(bytes.subarray(1), bytes.subarray(0, -1)) === 0) return bytes.length;
  const index = bytes.findIndex((byte) => byte !== 0);
  return index < 0 ? bytes.length : index;
}
