// Mixins for the members that never wait, and so are the same on both stacks.
import { INTERNALS, type Internals, overrides } from "../engine/internals.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import type { WrapperEngine } from "../engine/text/wrapper-engine.js";
import type { LineOptions, Newline, StreamName } from "../engine/types.js";
import { DRIVER } from "./driver.js";

export type ClassOf<Instance> = new () => Instance;

/** What every layer tells of the file under it. */
export interface LayerFacts {
  /** What the file was opened with, if there is one. */
  get name(): StreamName | undefined;
  /** The mode of the file, if there is one. */
  get mode(): string | undefined;
  /** The absolute path of the file, or `null`. */
  get path(): string | null;
}

/** Answers from the engine all that takes no I/O. */
export function withEngineFacts<Instance extends object>(base: ClassOf<Instance>): ClassOf<Instance> {
  class EngineFacts extends (base as ClassOf<object>) {
    declare readonly [DRIVER]: { engine: StreamEngine };

    get closed(): boolean {
      return this[DRIVER].engine.closed;
    }

    readable(): boolean {
      return this[DRIVER].engine.opened().canRead;
    }

    writable(): boolean {
      return this[DRIVER].engine.opened().canWrite;
    }

    seekable(): boolean {
      return this[DRIVER].engine.opened().canSeek;
    }

    isatty(): boolean {
      return this[DRIVER].engine.isatty();
    }

    fileno(): number {
      return this[DRIVER].engine.fileno();
    }
  }
  return EngineFacts as unknown as ClassOf<Instance>;
}

/** Adds {@link LayerFacts}. */
export function withLayerFacts<Instance extends object>(base: ClassOf<Instance>): ClassOf<Instance & LayerFacts> {
  class Facts extends (base as ClassOf<object>) implements LayerFacts {
    declare readonly [DRIVER]: { engine: StreamEngine };

    get name(): StreamName | undefined {
      return this[DRIVER].engine.attached().inner.name;
    }

    get mode(): string | undefined {
      return this[DRIVER].engine.mode;
    }

    get path(): string | null {
      return this[DRIVER].engine.attached().inner.path ?? null;
    }
  }
  return Facts as unknown as ClassOf<Instance & LayerFacts>;
}

/** What a text layer tells of its settings. */
export interface TextFacts {
  /** The name of the error handler. */
  get errors(): string;
  /** How line ends are found and translated. */
  get newline(): Newline;
  /** Whether each write that holds a line end is flushed. */
  get lineBuffering(): boolean;
  /** The option as it was given. Text always reaches the binary stream at once. */
  get writeThrough(): boolean;
}

/** Adds {@link TextFacts}. */
export function withTextFacts<Instance extends object>(base: ClassOf<Instance>): ClassOf<Instance & TextFacts> {
  class Facts extends (base as ClassOf<object>) implements TextFacts {
    declare readonly [DRIVER]: { engine: WrapperEngine };

    get errors(): string {
      return this[DRIVER].engine.settings.errors;
    }

    get newline(): Newline {
      return this[DRIVER].engine.settings.newline;
    }

    get lineBuffering(): boolean {
      return this[DRIVER].engine.settings.lineBuffering;
    }

    get writeThrough(): boolean {
      return this[DRIVER].engine.settings.writeThrough;
    }
  }
  return Facts as unknown as ClassOf<Instance & TextFacts>;
}

/** Whether a subclass has replaced `readline`, which plain iteration must then go through. */
export function hasOwnLines(stream: object, options?: LineOptions): boolean {
  const stock = (stream as { [INTERNALS]: Internals })[INTERNALS].stock;
  return overrides(stream, "readline", { prototype: stock }) && options?.delimiter === undefined && !options?.reverse;
}
