const MEBIBYTE = 2 ** 20;

/** V8 reports one limit for both generations. Unless the old one has been given a size, it has about this share. */
const USUAL_OLD_SHARE = 0.85;

/** A heap that ends the process when it is full. */
export interface Heap {
  /** The size of the part in which long strings live. */
  readonly limitBytes: number;
  /** Includes garbage. */
  usedBytes(): number;
  /** Collects the garbage first, which is slow. 0 where that cannot be done. */
  liveBytes(): number;
}

/** Throws in Deno, where it may not read the environment. */
export function v8Heap(): Heap {
  const v8 = process.getBuiltinModule("node:v8");
  const { isMainThread, resourceLimits } = process.getBuiltinModule("node:worker_threads");
  const limit = v8.getHeapStatistics().heap_size_limit;
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ");
  const named = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const megabytes = Number(named ?? (isMainThread ? 0 : resourceLimits?.maxOldGenerationSizeMb));
  const usedBytes = (): number => v8.getHeapStatistics().used_heap_size;
  let collect: (() => void) | null | undefined;
  return {
    limitBytes: megabytes > 0 ? Math.min(limit, megabytes * MEBIBYTE) : limit * USUAL_OLD_SHARE,
    usedBytes,
    liveBytes(): number {
      if (collect === undefined) collect = findCollector();
      collect?.();
      return collect ? usedBytes() : 0;
    },
  };
}

/** V8 gives its `gc` only to a context that is made while the flag is on. The flag is left as it was. */
function findCollector(): (() => void) | null {
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  const fromNewContext = () => process.getBuiltinModule("node:vm").runInNewContext("globalThis.gc") ?? null;
  try {
    const exposed = fromNewContext();
    if (exposed) return exposed;
    setFlagsFromString("--expose-gc");
    const collect = fromNewContext();
    setFlagsFromString("--no-expose-gc");
    return collect;
  } catch {
    return null;
  }
}
