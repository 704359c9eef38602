/** A place in a queue. */
export interface Turn {
  /** Resolves once all who are ahead have left. */
  readonly ready: Promise<void>;
  /** May be called before the turn has come, and more than once. */
  leave(): void;
}

/** A queue for each key. */
export class Turns {
  /** Each member is the function that gives it its turn. */
  readonly #queues = new Map<string, Set<() => void>>();

  take(key: string): Turn {
    const queue = this.#queues.get(key) ?? new Set();
    let begin = (): void => {};
    const ready = new Promise<void>((resolve) => {
      begin = resolve;
    });
    this.#queues.set(key, queue.add(begin));
    if (queue.size === 1) begin();
    const leave = (): void => {
      if (!queue.delete(begin)) return;
      const [first] = queue;
      if (first) first();
      else this.#queues.delete(key);
    };
    return { ready, leave };
  }
}
