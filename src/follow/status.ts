import type { BigIntStats } from "node:fs";
import { identityOf } from "../host/platform.js";

/** What following needs to know of a file. Times are in milliseconds. */
export interface Status {
  /** Tells files apart exactly, as long as one of them is held open. */
  readonly inode: string;
  /** See `Place.id`. It leaves out the device, whose number may change at a reboot. */
  readonly id: string;
  readonly size: number;
  /** How many bytes it takes on the disk. */
  readonly allocated: number;
  readonly born: number;
  readonly modified: number;
  /** When anything about the file last changed, which no program can set. */
  readonly changed: number;
}

/** Inode numbers on Windows and on network file systems pass 2^53. */
export const EXACT = { bigint: true } as const;

/** Rounded as Node rounds its dates, so that a time which a program has copied to another file stays the same. */
const milliseconds = (nanoseconds: bigint): number => Math.max(0, Number((nanoseconds + 500_000n) / 1_000_000n));

/** @internal */
export function statusOf(stats: BigIntStats): Status {
  const { ino, size, blocks, birthtimeNs, mtimeNs, ctimeNs } = stats;
  return {
    inode: identityOf(stats),
    id: `${BigInt.asUintN(64, ino)}-${BigInt.asUintN(64, birthtimeNs)}`,
    size: Number(size),
    allocated: Number(blocks) * 512,
    born: Number(birthtimeNs) / 1e6,
    modified: milliseconds(mtimeNs),
    changed: milliseconds(ctimeNs),
  };
}
