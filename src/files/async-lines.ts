import { type CallOptions, withoutSignal } from "../async/call-options.js";
import { type AsyncIOBase, awaitBoth } from "../async/io-base.js";
import { AsyncLineIterator } from "../async/line-iterator.js";
import { COMPRESSION_OPTIONS, type CompressionOptions } from "../compression/options.js";
import type { BinaryReadMode } from "../engine/mode.js";
import { PROGRESS_OPTIONS, type ProgressOptions } from "../engine/progress.js";
import { type BinaryOnly, WRAP_OPTIONS, type WrapOptions } from "../engine/stack.js";
import type { LineOptions } from "../engine/types.js";
import type { Bytes } from "../support/arguments.js";
import { type AsyncOpenOptions, openPlanned } from "./async-open.js";
import { type NodeSource, wrap } from "./async-wrap.js";
import type { FileLike } from "./descriptor/request.js";
import { namesFile, planLines, splitLineOptions } from "./open-arguments.js";

type Step = IteratorResult<string, undefined>;
type Opening = Promise<AsyncIOBase<string>>;
type SourceOptions = WrapOptions & CompressionOptions & ProgressOptions & CallOptions;

const SOURCE_OPTIONS = [...WRAP_OPTIONS, ...COMPRESSION_OPTIONS, ...PROGRESS_OPTIONS];

/** Opens at the first step, and closes at the last. Written by hand: a generator is too slow. */
class AsyncFileLines implements AsyncIterableIterator<string> {
  readonly #open: () => Opening;
  readonly #options: LineOptions<string>;
  readonly #call: CallOptions | undefined;
  #opening: Opening | null;
  #lines: AsyncLineIterator<string> | null = null;
  #waitingSteps = 0;
  #isDone = false;

  /** `stream` is open already, or else a function that opens it. */
  constructor(stream: Opening | (() => Opening), options: LineOptions<string>, call: CallOptions | undefined) {
    this.#open = typeof stream === "function" ? stream : () => stream;
    this.#opening = typeof stream === "function" ? null : stream;
    this.#options = options;
    this.#call = call;
  }

  next(): Promise<Step> {
    const line = this.#waitingSteps === 0 && this.#lines ? AsyncLineIterator.take(this.#lines) : undefined;
    return line === undefined ? this.#wait() : Promise.resolve({ value: line, done: false });
  }

  async return(): Promise<Step> {
    this.#isDone = true;
    this.#lines = null;
    await (await this.#opening?.catch(() => null))?.close();
    return { value: undefined, done: true };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async #wait(): Promise<Step> {
    if (this.#isDone) return this.return();
    this.#waitingSteps++;
    try {
      this.#opening ??= this.#open();
      const stream = await this.#opening;
      this.#lines ??= stream.lines({ ...this.#options, ...this.#call }) as AsyncLineIterator<string>;
      const step = await this.#lines.next();
      if (!step.done) return step;
    } catch (error) {
      if (!this.#isDone)
        await awaitBoth(
          () => Promise.reject(error),
          () => this.return(),
        );
    } finally {
      this.#waitingSteps--;
    }
    return this.return();
  }
}

/** The lines of a text file, without their ends. The file is opened by the loop, and closed however that ends. */
export function lines(
  file: FileLike,
  options?: AsyncOpenOptions & LineOptions<string> & { mode?: "r" | "rt" | undefined },
): AsyncIterableIterator<string>;
/** The lines of a file as bytes, without their ends. The file is opened by the loop, and closed however that ends. */
export function lines(
  file: FileLike,
  options: BinaryOnly<AsyncOpenOptions> & LineOptions & { mode: BinaryReadMode },
): AsyncIterableIterator<Bytes>;
/** The lines of anything that `wrap` takes, which is closed however the loop ends. A `Uint8Array` is a path here. */
export function lines(
  source: NodeSource,
  options?: SourceOptions & LineOptions<string> & { mode?: "r" | "rt" | undefined },
): AsyncIterableIterator<string>;
/** The lines of anything that `wrap` takes, as bytes. It is closed however the loop ends. */
export function lines(
  source: NodeSource,
  options: BinaryOnly<SourceOptions> & LineOptions & { mode: BinaryReadMode },
): AsyncIterableIterator<Bytes>;
export function lines(file: FileLike | NodeSource, options?: CallOptions): AsyncIterableIterator<string | Uint8Array> {
  const [rest, call] = withoutSignal(options);
  if (namesFile(file)) {
    const [plan, lineOptions] = planLines(file, rest);
    return new AsyncFileLines(() => openPlanned(plan, call) as Opening, lineOptions, call);
  }
  const [mode, wrapOptions, lineOptions] = splitLineOptions(rest, SOURCE_OPTIONS);
  // At once, so that a failure of the source has a listener.
  return new AsyncFileLines(Promise.resolve(wrap(file, mode as "r", wrapOptions)) as Opening, lineOptions, call);
}
