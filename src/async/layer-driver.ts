import { writeEach } from "../engine/derived.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import type { AsyncByteStream, LineOptions, StreamInfo, TextPosition } from "../engine/types.js";
import { snapshot } from "../support/bytes.js";
import { type CallOptions, optional, withoutSignal } from "./call-options.js";
import { AsyncDriver } from "./driver.js";
import { AsyncLineIterator } from "./line-iterator.js";

/** The calls that binary and text layers have in common. Each tries the fast path, and then queues the task. */
export class AsyncLayerDriver<
  T extends string | Uint8Array,
  Engine extends StreamEngine<T>,
> extends AsyncDriver<Engine> {
  async read(size: unknown, options: CallOptions | undefined): Promise<T> {
    const ready = options === undefined ? this.engine.tryRead(size) : undefined;
    if (ready !== undefined) return ready;
    const [wanted, call] = optional(size, options);
    return this.runRead(this.engine.read(wanted), call);
  }

  async readline(size: unknown, options: CallOptions | undefined): Promise<T> {
    const ready = options === undefined ? this.engine.tryReadline(size) : undefined;
    if (ready !== undefined) return ready;
    const [limit, call] = optional(size, options);
    return this.runRead(this.engine.readline(limit), call);
  }

  readlines(hint: unknown, options: CallOptions | undefined): Promise<T[]> {
    const [limit, call] = optional(hint, options);
    return this.runRead(this.engine.readlines(limit), call);
  }

  lines(stream: object, options: (LineOptions & CallOptions) | undefined): AsyncIterableIterator<T> {
    const [lineOptions, call] = withoutSignal(options);
    return new AsyncLineIterator(stream, this.engine.lines(lineOptions), this, call);
  }

  write(data: unknown, options: CallOptions | undefined): Promise<number> {
    const count = options === undefined && !this.isBehind ? this.engine.tryWrite(data) : undefined;
    return count === undefined ? this.runWrite(this.engine.write(snapshot(data)), options) : Promise.resolve(count);
  }

  writelines(stream: StreamInfo, lines: unknown, options: CallOptions | undefined): Promise<void> {
    const items = Array.isArray(lines) ? lines.map(snapshot) : lines;
    const task = writeEach(stream, items, true, (line) => this.engine.write(line));
    return this.runWrite(task, options);
  }

  seek(offset: unknown, whence: unknown, options: CallOptions | undefined): Promise<TextPosition> {
    const [origin, call] = optional(whence, options);
    return this.run(this.engine.seek(offset, origin), call);
  }

  async tell(options: CallOptions | undefined): Promise<TextPosition> {
    return (options === undefined ? this.engine.tryTell() : undefined) ?? this.run(this.engine.tell(), options);
  }

  truncate(size: unknown, options: CallOptions | undefined): Promise<number> {
    const [length, call] = optional(size, options);
    return this.run(this.engine.truncate(length), call);
  }

  async detach(options: CallOptions | undefined): Promise<AsyncByteStream> {
    await this.runAlone(this.engine.detach(), options);
    return this.engine.inner;
  }
}
