const MEBIBYTE = 2 ** 20;

/** V8 reports one limit for both generations. Unless the old one has been given a size, it has about this share. */
const USUAL_OLD_SHARE = 0.85;

/** The size of the part of the heap in which long strings live. */
export function oldGenerationBytes(): number {
  const { isMainThread, resourceLimits } = process.getBuiltinModule("node:worker_threads");
  const limit = process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit;
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(" ");
  const named = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const megabytes = Number(named ?? (isMainThread ? 0 : resourceLimits?.maxOldGenerationSizeMb));
  return megabytes > 0 ? Math.min(limit, megabytes * MEBIBYTE) : limit * USUAL_OLD_SHARE;
}
