// What the binary and the text classes share. They descend from different public bases, so it is mixed in.
import { overrides } from "../engine/internals.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import type { FileStatus, LineOptions, TextPosition } from "../engine/types.js";
import { DRIVER, type Driver } from "./driver.js";
import { type ClassOf, hasOwnLines, type LayerFacts, withEngineFacts, withLayerFacts } from "./facts.js";
import { callBoth, type IOBase } from "./io-base.js";
import { LineIterator } from "./line-iterator.js";

type Item = string | Uint8Array;
type AnyStream = IOBase<Item, TextPosition>;
/** What every synchronous layer passes on to the file under it. */
export interface Forwarded extends LayerFacts {
  /** Flushes, and returns the file's status. */
  stat(): FileStatus;
  /** Flushes, and waits until the data is on the disk. */
  sync(): void;
}

/** Has an engine serve the calls of `IOBase`. The hot ones stay with each class, where they see one kind of engine. */
export function withEngine<Instance extends object>(base: ClassOf<Instance>): ClassOf<Instance> {
  class EngineStream extends withEngineFacts(base as unknown as ClassOf<AnyStream>) {
    declare readonly [DRIVER]: Driver<StreamEngine>;

    override close(): void {
      const driver = this[DRIVER];
      const close = (): void => driver.run(driver.engine.close());
      if (overrides(this, "flush", EngineStream) && !this.closed) callBoth(() => this.flush(), close);
      else close();
    }

    override flush(): void {
      this[DRIVER].run(this[DRIVER].engine.flush());
    }

    override truncate(size?: TextPosition | null): number {
      return this[DRIVER].run(this[DRIVER].engine.truncate(size));
    }

    override readlines(hint?: number | null): Item[] {
      if (hasOwnLines(this)) return super.readlines(hint);
      return this[DRIVER].run(this[DRIVER].engine.readlines(hint));
    }

    override writelines(lines: Iterable<Item>): void {
      const writer = this as unknown as { write(line: unknown): unknown };
      this[DRIVER].engine.assertWritable();
      for (const line of lines) writer.write(line);
    }

    override lines(options?: LineOptions): IterableIterator<Item> {
      if (hasOwnLines(this, options)) return super.lines(options);
      return new LineIterator(this, this[DRIVER].engine.lines(options), this[DRIVER]);
    }

    override [Symbol.dispose](): void {
      if (this[DRIVER].engine.status !== "detached") this.close();
    }
  }
  return EngineStream as unknown as ClassOf<Instance>;
}

/** Adds {@link Forwarded}. */
export function withForwarding<Instance extends object>(base: ClassOf<Instance>): ClassOf<Instance & Forwarded> {
  class Layer extends withLayerFacts(base as ClassOf<object>) implements Forwarded {
    declare readonly [DRIVER]: Driver<StreamEngine>;

    stat(): FileStatus {
      return this[DRIVER].run(this[DRIVER].engine.stat());
    }

    sync(): void {
      this[DRIVER].run(this[DRIVER].engine.sync());
    }
  }
  return Layer as unknown as ClassOf<Instance & Forwarded>;
}
