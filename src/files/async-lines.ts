import { type CallOptions, withoutSignal } from "../async/call-options.js";
import { type AsyncIOBase, awaitBoth } from "../async/io-base.js";
import { AsyncLineIterator } from "../async/line-iterator.js";
import type { BinaryReadMode } from "../engine/mode.js";
import type { BinaryOnly } from "../engine/stack.js";
import type { LineOptions } from "../engine/types.js";
import type { Bytes } from "../support/arguments.js";
import { type AsyncOpenOptions, openPlanned } from "./async-open.js";
import type { FileLike } from "./descriptor/request.js";
import { type OpenPlan, planLines } from "./open-arguments.js";

type Step = IteratorResult<string, undefined>;

/** Opens at the first step, and closes at the last. Written by hand: a generator is too slow. */
class AsyncFileLines implements AsyncIterableIterator<string> {
  readonly #plan: OpenPlan;
  readonly #options: LineOptions<string>;
  readonly #call: CallOptions | undefined;
  #opening: Promise<AsyncIOBase<string>> | null = null;
  #lines: AsyncLineIterator<string> | null = null;
  #waitingSteps = 0;
  #isDone = false;

  constructor([plan, options]: [OpenPlan, LineOptions<string>], call: CallOptions | undefined) {
    this.#plan = plan;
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
      this.#opening ??= openPlanned(this.#plan, this.#call) as Promise<AsyncIOBase<string>>;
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
export function lines(file: FileLike, options?: CallOptions): AsyncIterableIterator<string | Uint8Array> {
  const [rest, call] = withoutSignal(options);
  return new AsyncFileLines(planLines(file, rest), call);
}
