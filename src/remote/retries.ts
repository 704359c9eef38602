import { onAbort } from "../async/abort.js";
import { leastPauseAfter } from "./failures.js";

const FIRST_PAUSE_MS = 50;
const PAUSE_GROWTH = 4;
const LONGEST_OWN_PAUSE_MS = 10_000;
/** If a server wants more patience than this, its failure is better reported. */
const LONGEST_PAUSE_MS = 60_000;

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      stopListening();
      resolve();
    }, ms);
    const stopListening = onAbort(signal, () => {
      clearTimeout(timer);
      reject(signal.reason);
    });
  });
}

/** Calls `attempt`, and again up to `retries` times after failures that may pass, with pauses that grow. */
export async function withRetries<T>(retries: number, signal: AbortSignal, attempt: () => Promise<T>): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      signal.throwIfAborted();
      const leastPause = leastPauseAfter(error);
      if (leastPause === undefined || leastPause > LONGEST_PAUSE_MS || failures >= retries) throw error;
      // The spread keeps workers that failed together from coming back together.
      const ownPause =
        Math.min(FIRST_PAUSE_MS * PAUSE_GROWTH ** failures, LONGEST_OWN_PAUSE_MS) * (1 + Math.random() / 2);
      await pause(Math.max(leastPause, ownPause), signal);
    }
  }
}
