import type { BinaryReadMode } from "../engine/mode.js";
import type { BinaryOnly } from "../engine/stack.js";
import { callBoth } from "../engine/task.js";
import type { LineOptions, Lines } from "../engine/types.js";
import type { Bytes } from "../support/arguments.js";
import { inheritIteratorHelpers } from "../support/iterator-helpers.js";
import type { IOBase } from "../sync/io-base.js";
import type { FileLike } from "./descriptor/request.js";
import { openPlanned } from "./open.js";
import { type OpenOptions, type OpenPlan, planLines } from "./open-arguments.js";

/** Opens at the first step, and closes at the last. Written by hand: a generator is too slow. */
class FileLines implements IterableIterator<string> {
  readonly #plan: OpenPlan;
  readonly #options: LineOptions<string>;
  #stream: IOBase<string> | null = null;
  #lines: Iterator<string> | null = null;

  constructor(plan: OpenPlan, options: LineOptions<string>) {
    this.#plan = plan;
    this.#options = options;
  }

  next(): IteratorResult<string, undefined> {
    let line: string | undefined;
    try {
      line = (this.#lines ?? this.#open()).next().value;
    } catch (error) {
      callBoth(
        () => {
          throw error;
        },
        () => this.return(),
      );
    }
    if (line === undefined) this.return();
    return { value: line, done: line === undefined } as IteratorResult<string, undefined>;
  }

  return(): IteratorResult<string, undefined> {
    this.#lines = [].values();
    this.#stream?.close();
    return { value: undefined, done: true };
  }

  [Symbol.iterator](): this {
    return this;
  }

  #open(): Iterator<string> {
    this.#stream = openPlanned(this.#plan) as IOBase<string>;
    this.#lines = this.#stream.lines(this.#options);
    return this.#lines;
  }
}

inheritIteratorHelpers(FileLines);

/** The lines of a text file, without their ends. The file is opened by the loop, and closed however that ends. */
export function lines(
  file: FileLike,
  options?: OpenOptions & LineOptions<string> & { mode?: "r" | "rt" | undefined },
): Lines<string>;
/** The lines of a file as bytes, without their ends. The file is opened by the loop, and closed however that ends. */
export function lines(
  file: FileLike,
  options: BinaryOnly<OpenOptions> & LineOptions & { mode: BinaryReadMode },
): Lines<Bytes>;
export function lines(file: FileLike, options?: object): IterableIterator<string | Uint8Array> {
  return new FileLines(...planLines(file, options));
}
