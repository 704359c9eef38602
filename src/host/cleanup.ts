/** What must happen if a stream is never closed. It must not refer to the public object, or that would never die. */
export interface Cleanup {
  readonly label: string;
  /** Gets its output out now, if it is a layer of the stack that has `openFlag`. */
  settleIfOn?(openFlag: object): void | Promise<void>;
  /** The public object has been collected. */
  onCollected(): void | Promise<void>;
  /** The event loop has run dry, so asynchronous work is still possible. */
  onIdle?(): Promise<void>;
  /** The process is exiting. */
  onExit?(): void;
}

type Reporter = (message: string) => void;

/** The cleanups that exit must run, each with its rank: a layer is made after the stream under it, and ranks higher. */
const awaitingExit = new Map<Cleanup, number>();
/**
 * Streams that the finalizer is yet to hear of. It cannot act before the running job ends, and registering keeps a
 * stream alive until a full collection, so one that is closed within its job is never registered.
 */
const newcomers: [Cleanup, owner: object][] = [];
const MOST_NEWCOMERS = 32;
let isRegistrationDue = false;
let lastRank = 0;
let exiting = false;
let lastReport = "";
let report: Reporter = (message) => console.error(message);

function finalize(cleanup: Cleanup): void {
  const outcome = guarded(cleanup, () => cleanup.onCollected());
  if (outcome) outcome.then(() => awaitingExit.delete(cleanup));
  else awaitingExit.delete(cleanup);
}

/** Cloudflare Workers before May 2025 have none. There, a stream that is dropped is not flushed. */
const finalizer = typeof FinalizationRegistry === "function" ? new FinalizationRegistry(finalize) : null;

/** Tells the user of a failure that no caller is there to catch. The layers of one stack share one report. */
export function reportLoss(label: string, error: unknown): void {
  const message = `layerio: output to ${label}, which was left open, may be lost: ${String(error)}`;
  if (message !== lastReport) report(message);
  lastReport = message;
}

function guarded(cleanup: Cleanup, step: () => unknown): Promise<unknown> | null {
  const fail = (error: unknown): void => reportLoss(cleanup.label, error);
  try {
    const outcome = step();
    return outcome instanceof Promise ? outcome.catch(fail) : null;
  } catch (error) {
    fail(error);
    return null;
  }
}

export function outermostFirst(): Cleanup[] {
  return [...awaitingExit].sort((a, b) => b[1] - a[1]).map(([cleanup]) => cleanup);
}

/** The rank of a stream that is being made now. */
export function nextRank(): number {
  return ++lastRank;
}

export function watch(owner: object, cleanup: Cleanup, rank: number = nextRank()): void {
  if (awaitingExit.has(cleanup)) return;
  if (cleanup.onExit) awaitingExit.set(cleanup, rank);
  if (newcomers.length === MOST_NEWCOMERS) registerNewcomers();
  newcomers.push([cleanup, owner]);
  if (isRegistrationDue) return;
  isRegistrationDue = true;
  void Promise.resolve().then(() => {
    isRegistrationDue = false;
    registerNewcomers();
  });
}

export function unwatch(cleanup: Cleanup): void {
  const index = newcomers.findLastIndex((newcomer) => newcomer[0] === cleanup);
  if (index >= 0) newcomers.splice(index, 1);
  else finalizer?.unregister(cleanup);
  if (cleanup.onExit) awaitingExit.delete(cleanup);
}

function registerNewcomers(): void {
  for (const [cleanup, owner] of newcomers.splice(0)) finalizer?.register(owner, cleanup, cleanup);
}

export function setFailureReporter(reporter: Reporter): void {
  report = reporter;
}

/** Once true, nothing will flush again, so every write must go all the way at once. */
export function isExiting(): boolean {
  return exiting;
}

export async function runIdleCleanups(): Promise<void> {
  // Not awaited in turn: a layer flushes those under it itself, and one stuck stream must not hold up the others.
  await Promise.all(outermostFirst().map((cleanup) => guarded(cleanup, () => cleanup.onIdle?.())));
}

export function runExitCleanups(): void {
  exiting = true;
  for (const cleanup of outermostFirst()) guarded(cleanup, () => cleanup.onExit?.());
}
