/** Where one direction of somebody else's stream stands. */
export type State = "open" | "ending" | "ended" | "cut" | "released";

/**
 * - `finish`: we have asked for the output to end.
 * - `end`: the stream says that it has ended, and nothing known of its kind says otherwise.
 * - `fail`: an error, a stream that has gone before its end, or our own abort.
 * - `release`: we have handed the stream back to its owner.
 */
type Event = "finish" | "end" | "fail" | "release";

/** An event that is not listed changes nothing, so the first outcome stands: a cut never becomes an end. */
const NEXT: Record<State, Partial<Record<Event, State>>> = {
  open: { finish: "ending", end: "ended", fail: "cut", release: "released" },
  ending: { end: "ended", fail: "cut", release: "released" },
  ended: {},
  cut: {},
  released: {},
};

/** The state of one direction of somebody else's stream, and the one call that waits for it to change. */
export class Direction {
  state: State = "open";
  /** Why it was cut. */
  error: unknown;
  #waiter: (() => void) | null = null;

  /** Whether it has reached a state that it never leaves. */
  get isOver(): boolean {
    return this.state !== "open" && this.state !== "ending";
  }

  on(event: Event, error?: unknown): void {
    const next = NEXT[this.state][event];
    if (next === undefined) return;
    this.state = next;
    this.error = error;
    this.wake();
  }

  /** Resolves at the next change of state, or `wake`. */
  change(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiter = resolve;
    });
  }

  wake(): void {
    const waiter = this.#waiter;
    this.#waiter = null;
    waiter?.();
  }
}
