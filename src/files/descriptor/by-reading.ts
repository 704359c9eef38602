// What has to be done by reading, for want of `lseek`.
import { ask } from "../../engine/task.js";
import { allocateForReading } from "../../support/bytes.js";
import type { FileOffset } from "./offset.js";
import { type FileTask, type Syscalls, syscall } from "./syscalls.js";

const STRIDE_BYTES = 1 << 20;

const read = (fd: number, target: Uint8Array, position: number | null): FileTask<number> =>
  ask((calls: Syscalls) => calls.read(fd, target, position));

/** `byteCount` bytes from `position`, or fewer at the end. */
export function* readRange(fd: number, position: number, byteCount: number): FileTask<Uint8Array> {
  const bytes = new Uint8Array(byteCount);
  let filled = 0;
  for (let count = 1; count > 0 && filled < byteCount; filled += count) {
    count = yield* read(fd, bytes.subarray(filled), position + filled);
  }
  return bytes.subarray(0, filled);
}

/** Moves the kernel's offset forward by `byteCount`, or to the end of the file. */
export function* passOver(fd: number, byteCount: number): FileTask<void> {
  const room = allocateForReading(Math.min(byteCount, STRIDE_BYTES));
  for (let left = byteCount; left > 0; ) left -= (yield* read(fd, room.subarray(0, left), null)) || Infinity;
}

/** Where the kernel's offset stood: the size, less all that is left to read. Afterwards it is at the end. */
export function* positionByReading(fd: number, offset: FileOffset): FileTask<number> {
  let { size } = yield* syscall("fstat", fd);
  const room = allocateForReading(Math.min(size + 1, STRIDE_BYTES));
  for (;;) {
    const count = yield* read(fd, room, null);
    offset.overshoot += count;
    if (count > 0) continue;
    // If the file has grown meanwhile, it is not known at which size the end was met.
    const earlier = size;
    ({ size } = yield* syscall("fstat", fd));
    if (size === earlier) return Math.max(0, size - offset.overshoot);
  }
}

/** The size of a disk, whose status has none: the first position without a byte. `null` if `byteAt` cannot tell. */
export function* sizeByReading(byteAt: (position: number) => FileTask<Uint8Array | null>): FileTask<number | null> {
  let [low, high] = [0, Number.MAX_SAFE_INTEGER - 1];
  while (low < high) {
    const middle = low + Math.floor((high - low) / 2);
    const byte = yield* byteAt(middle);
    if (byte === null) return null;
    if (byte.length > 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
