import { OSError } from "../errors.js";
import { type Cleanup, isExiting, reportLoss, unwatch, watch } from "../host/cleanup.js";

export function cannotWait(): OSError {
  return new OSError("the process is exiting, and cannot wait for it. Await close() or flush() first");
}

/** Reports the writes to a raw stream that the process exits on. */
export class UnfinishedWrites implements Cleanup {
  readonly label: string;
  #count = 0;

  constructor(label: string) {
    this.label = label;
  }

  async track<T>(stream: object, write: Promise<T>): Promise<T> {
    if (isExiting()) reportLoss(this.label, cannotWait());
    if (this.#count++ === 0) watch(stream, this);
    try {
      return await write;
    } finally {
      if (--this.#count === 0) unwatch(this);
    }
  }

  onCollected(): void {}

  onExit(): void {
    throw cannotWait();
  }
}
