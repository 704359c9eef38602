// V8 ends the process when its heap is full, so the room for a long string has to be worked out beforehand.
import type { HeapGuard } from "./native-portable.js";

const MEBIBYTE = 2 ** 20;

/** V8 reports one limit for both generations. Unless the old one has been given a size, it has about this share. */
const USUAL_OLD_SHARE = 0.85;

/** Pieces and whole are alive together only for a moment, in which V8 lets the heap pass its limit by this much. */
const OVERDRAFT = 1.2;

/** V8 gives up on a heap that stays fuller than this. */
const FULLEST = 0.9;

/** A page of the heap can have room for only three pieces and most of a fourth. */
const PAGE_WASTE = 4 / 3;

/** Text under this share of the heap is not what fills it. */
const HARMLESS_SHARE = 1 / 16;

let limitBytes: number | undefined;
let collect: (() => void) | null | undefined;

export function newV8HeapGuard(): HeapGuard {
  limitBytes ??= oldGenerationBytes();
  const limit = limitBytes;
  // What the rest of the program holds. That takes a full collection to learn, so it is asked once, when in doubt.
  let otherBytes: number | undefined;
  return (pieceBytes, wholeBytes) => {
    if (limit === Infinity || pieceBytes < limit * HARMLESS_SHARE) return true;
    if (pieceBytes + wholeBytes > limit * OVERDRAFT) return false;
    const spareBytes = limit * FULLEST - Math.max(pieceBytes * PAGE_WASTE, wholeBytes);
    if (usedBytes() - pieceBytes > spareBytes) otherBytes ??= liveBytes() - pieceBytes;
    return (otherBytes ?? 0) <= spareBytes;
  };
}

/** The size of the part of the heap in which long strings live. */
function oldGenerationBytes(): number {
  try {
    const { isMainThread, resourceLimits } = process.getBuiltinModule("node:worker_threads");
    const limit = process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit;
    const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ");
    const named = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
    const megabytes = Number(named ?? (isMainThread ? 0 : resourceLimits?.maxOldGenerationSizeMb));
    return megabytes > 0 ? Math.min(limit, megabytes * MEBIBYTE) : limit * USUAL_OLD_SHARE;
  } catch {
    // Deno throws where it may not read the environment.
    return Infinity;
  }
}

/** Includes garbage. */
function usedBytes(): number {
  return process.getBuiltinModule("node:v8").getHeapStatistics().used_heap_size;
}

/** 0 where the garbage cannot be collected. */
function liveBytes(): number {
  if (collect === undefined) collect = findCollector();
  collect?.();
  return collect ? usedBytes() : 0;
}

/** V8 gives its `gc` only to a context that is made while the flag is on. The flag is left as it was. */
function findCollector(): (() => void) | null {
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  const fromNewContext = (): (() => void) | null =>
    process.getBuiltinModule("node:vm").runInNewContext("globalThis.gc") ?? null;
  try {
    const exposed = fromNewContext();
    if (exposed) return exposed;
    setFlagsFromString("--expose-gc");
    const found = fromNewContext();
    setFlagsFromString("--no-expose-gc");
    return found;
  } catch {
    return null;
  }
}
