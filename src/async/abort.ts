type Callback = () => void;

interface Watcher {
  callbacks: Set<Callback>;
  /** `null` for a signal of our own, whose `Stopper` calls back by itself. */
  listener: Callback | null;
}

/** One listener serves all who wait on a signal, since Node warns of a leak at the eleventh. */
const watchers = new WeakMap<AbortSignal, Watcher>();

/** Calls `callback` when `signal` aborts, or at once if it has. Gives a function that cancels that. */
export function onAbort(signal: AbortSignal | undefined, callback: Callback): Callback {
  if (signal?.aborted) callback();
  if (signal === undefined || signal.aborted) return () => {};
  const { callbacks, listener } = watchers.get(signal) ?? watchSignal(signal);
  if (listener && callbacks.size === 0) signal.addEventListener("abort", listener, { once: true });
  callbacks.add(callback);
  return () => {
    callbacks.delete(callback);
    if (listener && callbacks.size === 0) signal.removeEventListener("abort", listener);
  };
}

function watchSignal(signal: AbortSignal): Watcher {
  const callbacks = new Set<Callback>();
  const watcher = { callbacks, listener: () => callAll(callbacks) };
  watchers.set(signal, watcher);
  return watcher;
}

/** An `AbortController` that lasts as long as a stream. Waiting on its signal with `onAbort` adds no listener. */
export class Stopper {
  readonly #controller = new AbortController();
  readonly #callbacks = new Set<Callback>();
  readonly signal: AbortSignal = this.#controller.signal;

  constructor() {
    watchers.set(this.signal, { callbacks: this.#callbacks, listener: null });
  }

  static owns(signal: AbortSignal): boolean {
    return watchers.get(signal)?.listener === null;
  }

  abort(reason: unknown): void {
    if (this.signal.aborted) return;
    this.#controller.abort(reason);
    callAll(this.#callbacks);
  }
}

function callAll(callbacks: Set<Callback>): void {
  for (const callback of callbacks) callback();
}

/** A reaction cannot be taken off a promise, so one serves all races: a silent source may time out for ever. */
const racers = new WeakMap<Promise<unknown>, Set<Callback>>();

function watchWork(work: Promise<unknown>): Set<Callback> {
  const callbacks = new Set<Callback>();
  const settle = (): void => {
    racers.delete(work);
    callAll(callbacks);
  };
  racers.set(work, callbacks);
  work.then(settle, settle);
  return callbacks;
}

/** Settles like `work`, or rejects as soon as `signal` aborts. `work` goes on, and its failure is not reported. */
export function raceAbort<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return work;
  return new Promise((resolve, reject) => {
    const callbacks = racers.get(work) ?? watchWork(work);
    const finish = (): void => {
      stopListening();
      resolve(work);
    };
    callbacks.add(finish);
    const stopListening = onAbort(signal, () => {
      callbacks.delete(finish);
      reject(signal.reason);
    });
  });
}

/** Waits for `ms`, or less if `work` settles or `signal` aborts first. It never rejects. */
export async function pause(ms: number, work?: Promise<unknown>, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const waiting = new Promise((resolve) => {
    timer = setTimeout(resolve, ms);
    work?.then(resolve, resolve);
  });
  await raceAbort(waiting, signal).catch(() => {});
  clearTimeout(timer);
}
