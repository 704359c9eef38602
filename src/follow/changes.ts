import type { FSWatcher } from "node:fs";
import { raceAbort } from "../async/abort.js";
import { fs, paths } from "../host/builtins.js";

/** The system's change events miss network file systems and links, so the files are also looked at this often. */
const POLL_MS = 250;

/** Waits for `ms`, or until the function that `expose` is given is called. */
export async function pause(ms: number, signal: AbortSignal, expose?: (wake: () => void) => void): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const woken = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, ms);
    expose?.(resolve);
  });
  await raceAbort(woken, signal).finally(() => clearTimeout(timer));
}

/** Tells when a log, or a file whose name begins like it, may have changed. */
export class Changes {
  readonly #path: string;
  #watcher: FSWatcher | null = null;
  #hasChanged = false;
  #wake: () => void = () => {};

  constructor(path: string) {
    this.#path = path;
  }

  /** Returns at once if something may have happened since it last returned. */
  async wait(signal: AbortSignal): Promise<void> {
    if (this.#watcher === null) this.#watch();
    if (!this.#hasChanged) await pause(POLL_MS, signal, (wake) => (this.#wake = wake));
    this.#hasChanged = false;
  }

  close(): void {
    this.#watcher?.close();
  }

  #watch(): void {
    const { dir, base } = paths.parse(this.#path);
    try {
      this.#watcher = fs.watch(dir, { persistent: false }, (_event, changed) => {
        if (changed?.startsWith(base) === false) return;
        this.#hasChanged = true;
        this.#wake();
      });
      this.#watcher.on("error", () => this.close());
      this.#hasChanged = true;
    } catch {
      // Polling does the job, and the directory may be there next time.
    }
  }
}
