type Callback = () => void;

/** One listener serves all who wait on a user's signal, since Node warns of a leak at the eleventh. */
const watchers = new WeakMap<AbortSignal, { callbacks: Set<Callback>; listener: Callback }>();

/** The key under which a signal of our own keeps its callbacks. An entry in a `WeakMap` would cost far more to collect. */
const CALLBACKS = Symbol("layerio.callbacks");
type OwnSignal = AbortSignal & { [CALLBACKS]?: Callback[] };

/** Calls `callback` when `signal` aborts, or at once if it has. Gives a function that cancels that. */
export function onAbort(signal: OwnSignal | undefined, callback: Callback): Callback {
  if (signal?.aborted) callback();
  if (signal === undefined || signal.aborted) return () => {};
  const own = signal[CALLBACKS];
  if (own) {
    own.push(callback);
    return () => {
      const index = own.indexOf(callback);
      if (index >= 0) own.splice(index, 1);
    };
  }
  const { callbacks, listener } = watchers.get(signal) ?? watchSignal(signal);
  if (callbacks.size === 0) signal.addEventListener("abort", listener, { once: true });
  callbacks.add(callback);
  return () => {
    callbacks.delete(callback);
    if (callbacks.size === 0) signal.removeEventListener("abort", listener);
  };
}

function watchSignal(signal: AbortSignal): { callbacks: Set<Callback>; listener: Callback } {
  const callbacks = new Set<Callback>();
  const watcher = { callbacks, listener: () => callAll(callbacks) };
  watchers.set(signal, watcher);
  return watcher;
}

/** An `AbortController` that lasts as long as a stream. Waiting on its signal with `onAbort` adds no listener. */
export class Stopper {
  readonly #controller = new AbortController();
  readonly #callbacks: Callback[] = [];
  readonly signal: OwnSignal = this.#controller.signal;

  constructor() {
    this.signal[CALLBACKS] = this.#callbacks;
  }

  static owns(signal: AbortSignal): boolean {
    return CALLBACKS in signal;
  }

  abort(reason: unknown): void {
    if (this.signal.aborted) return;
    this.#controller.abort(reason);
    while (this.#callbacks.length > 0) this.#callbacks.shift()?.();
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
