// What the binary and the text layers share. They descend from different public bases, so it is mixed in.
import { writeEach } from "../engine/derived.js";
import { INTERNALS, type Internals, overrides } from "../engine/internals.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import type { AsyncByteStream, FileStatus, TextPosition } from "../engine/types.js";
import { asBytes, isBytesLike } from "../support/arguments.js";
import { DRIVER } from "../sync/driver.js";
import { type ClassOf, hasOwnLines, type LayerFacts, withEngineFacts, withLayerFacts } from "../sync/facts.js";
import { type CallOptions, optional, withoutSignal } from "./call-options.js";
import type { AsyncDriver } from "./driver.js";
import type { AsyncIOBase, AsyncLineOptions } from "./io-base.js";
import { AsyncLineIterator } from "./line-iterator.js";

type Item = string | Uint8Array;
type Size = number | null | CallOptions;

/** What every asynchronous layer passes on to the file under it. */
export interface AsyncForwarded extends LayerFacts {
  /** Flushes, and gives the file's status. */
  stat(options?: CallOptions): Promise<FileStatus>;
  /** Flushes, and waits until the data is on the disk. */
  sync(options?: CallOptions): Promise<void>;
}

/** The bytes as they are now: the caller may change them while the call waits for its turn. */
export function snapshot(data: unknown): unknown {
  return isBytesLike(data) ? new Uint8Array(asBytes(data, "the data")) : data;
}

/** Has an engine serve every call that binary and text layers have in common. */
export function withAsyncEngine<Instance extends object>(base: ClassOf<Instance>): ClassOf<Instance & AsyncForwarded> {
  class AsyncLayer extends withLayerFacts(
    withEngineFacts(base as unknown as ClassOf<AsyncIOBase<Item, TextPosition>>),
  ) {
    declare readonly [DRIVER]: AsyncDriver<StreamEngine>;
    declare readonly [INTERNALS]: Internals;

    async read(size?: Size, options?: CallOptions): Promise<Item> {
      const driver = this[DRIVER];
      const ready = options === undefined ? driver.engine.tryRead(size) : undefined;
      if (ready !== undefined) return ready;
      const [wanted, call] = optional(size, options);
      return driver.read(driver.engine.read(wanted), call);
    }

    override async readline(size?: Size, options?: CallOptions): Promise<Item> {
      const driver = this[DRIVER];
      const ready = options === undefined ? driver.engine.tryReadline(size) : undefined;
      if (ready !== undefined) return ready;
      const [limit, call] = optional(size, options);
      return driver.read(driver.engine.readline(limit), call);
    }

    override readlines(hint?: Size, options?: CallOptions): Promise<Item[]> {
      if (hasOwnLines(this)) return super.readlines(hint, options);
      const [limit, call] = optional(hint, options);
      return this[DRIVER].read(this[DRIVER].engine.readlines(limit), call);
    }

    override lines(options?: AsyncLineOptions<Item>): AsyncIterableIterator<Item> {
      if (hasOwnLines(this, options)) return super.lines(options);
      const [lineOptions, call] = withoutSignal(options);
      return new AsyncLineIterator(this, this[DRIVER].engine.lines(lineOptions), this[DRIVER], call);
    }

    write(data: unknown, options?: CallOptions): Promise<number> {
      const driver = this[DRIVER];
      const count = options === undefined && !driver.isBehind ? driver.engine.tryWrite(data) : undefined;
      return count === undefined ? driver.write(driver.engine.write(snapshot(data)), options) : Promise.resolve(count);
    }

    override writelines(lines: Iterable<Item> | AsyncIterable<Item>, options?: CallOptions): Promise<void> {
      if (overrides(this, "write", AsyncLayer)) return super.writelines(lines, options);
      const { engine } = this[DRIVER];
      const items = Array.isArray(lines) ? lines.map(snapshot) : lines;
      return this[DRIVER].write(
        writeEach(this, items, true, (line) => engine.write(line)),
        options,
      );
    }

    override seek(offset: TextPosition, whence?: number | CallOptions, options?: CallOptions): Promise<TextPosition> {
      const [origin, call] = optional(whence, options);
      return this[DRIVER].run(this[DRIVER].engine.seek(offset, origin), call);
    }

    override async tell(options?: CallOptions): Promise<TextPosition> {
      const driver = this[DRIVER];
      return (options === undefined ? driver.engine.tryTell() : undefined) ?? driver.run(driver.engine.tell(), options);
    }

    override truncate(size?: TextPosition | null | CallOptions, options?: CallOptions): Promise<number> {
      const [length, call] = optional(size, options);
      return this[DRIVER].run(this[DRIVER].engine.truncate(length), call);
    }

    override flush(options?: CallOptions): Promise<void> {
      return this[DRIVER].run(this[DRIVER].engine.flush(), options);
    }

    stat(options?: CallOptions): Promise<FileStatus> {
      return this[DRIVER].run(this[DRIVER].engine.stat(), options);
    }

    sync(options?: CallOptions): Promise<void> {
      return this[DRIVER].run(this[DRIVER].engine.sync(), options);
    }

    async detach(options?: CallOptions): Promise<AsyncByteStream> {
      const { engine } = this[DRIVER];
      await this[DRIVER].runAlone(engine.detach(), options);
      return engine.inner;
    }

    override close(options?: CallOptions): Promise<void> {
      return this[DRIVER].close(options);
    }

    override async [Symbol.asyncDispose](): Promise<void> {
      if (this[DRIVER].engine.status !== "detached") await this.close();
    }
  }
  return AsyncLayer as unknown as ClassOf<Instance & AsyncForwarded>;
}
