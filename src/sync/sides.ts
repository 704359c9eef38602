import { INTERNALS, type Internals } from "../engine/internals.js";
import type { StreamName } from "../engine/types.js";
import type { ClassOf, LayerFacts } from "./facts.js";

/** The key under which a pair keeps its two sides. */
export const SIDES: unique symbol = Symbol("layerio.sides");

interface Side extends LayerFacts {
  readonly closed: boolean;
  readonly [INTERNALS]: Internals;
  isatty(): boolean;
}

const READER_METHODS =
  "read read1 readinto readinto1 readexactly readuntil readline readlines lines peek unread readable";
const WRITER_METHODS = "write writelines flush stat sync writable";

/** Sends each call to the side that it concerns. Serves both stacks. */
export function withSides<Instance extends object>(base: ClassOf<object>): ClassOf<Instance> {
  class Pair extends base implements LayerFacts {
    declare readonly [SIDES]: { reader: Side; writer: Side };

    get closed(): boolean {
      return this[SIDES].writer.closed && this[SIDES].reader.closed;
    }

    get name(): StreamName | undefined {
      return this[SIDES].reader.name ?? this[SIDES].writer.name;
    }

    get mode(): string | undefined {
      return this[SIDES].reader.mode;
    }

    get path(): string | null {
      return this[SIDES].reader.path ?? this[SIDES].writer.path;
    }

    get [INTERNALS](): Internals {
      const { reader, writer } = this[SIDES];
      const { sink, blockingWriter, writeDriver, isFailureKnown } = writer[INTERNALS];
      const { sharesSource, readAhead, label } = reader[INTERNALS];
      return {
        stock: Pair.prototype,
        label,
        sink,
        blockingWriter,
        writeDriver,
        isFailureKnown,
        sharesSource,
        readAhead,
      };
    }

    isatty(): boolean {
      return this[SIDES].reader.isatty() || this[SIDES].writer.isatty();
    }
  }
  for (const [side, methods] of [
    ["reader", READER_METHODS],
    ["writer", WRITER_METHODS],
  ] as const) {
    for (const method of methods.split(" ")) {
      function forward(this: Pair, ...values: unknown[]): unknown {
        return Reflect.apply(Reflect.get(this[SIDES][side], method), this[SIDES][side], values);
      }
      Object.defineProperty(Pair.prototype, method, { value: forward, writable: true, configurable: true });
    }
  }
  return Pair as unknown as ClassOf<Instance>;
}
