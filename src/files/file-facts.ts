import type { StreamName } from "../engine/types.js";
import { fs } from "../host/builtins.js";
import type { ClassOf } from "../sync/facts.js";
import type { FileEngine } from "./descriptor/file-engine.js";

/** The key under which a raw file keeps its engine. */
export const FILE: unique symbol = Symbol("layerio.file");

/** What a raw file tells without waiting. */
export interface FileFacts {
  /** The path or the descriptor that the file was opened with. A URL is given as its path. */
  get name(): StreamName;
  /** The mode, such as `"rb"` or `"wb+"`. */
  get mode(): string;
  /** The absolute path, or `null` for a descriptor. */
  get path(): string | null;
  /** Whether `close` closes the descriptor. */
  get closefd(): boolean;
}

/** Answers from the engine all that takes no I/O. Serves both stacks. */
export function withFileFacts<Instance extends object>(base: ClassOf<Instance>): ClassOf<Instance & FileFacts> {
  class Facts extends (base as ClassOf<object>) implements FileFacts {
    declare readonly [FILE]: FileEngine;

    get name(): StreamName {
      return this[FILE].request.name;
    }

    get mode(): string {
      return this[FILE].request.mode.raw;
    }

    get path(): string | null {
      return this[FILE].request.absolutePath;
    }

    get closefd(): boolean {
      return this[FILE].request.closefd;
    }

    get closed(): boolean {
      return this[FILE].closed;
    }

    readable(): boolean {
      return opened(this[FILE]).request.mode.reads;
    }

    writable(): boolean {
      return opened(this[FILE]).request.mode.writes;
    }

    seekable(): boolean {
      const file = opened(this[FILE]);
      return file.fd >= 0 ? file.canSeek : willSeek(file.request.absolutePath as string);
    }

    isatty(): boolean {
      const file = opened(this[FILE]);
      return file.fd >= 0 && file.kind.isTerminal;
    }

    fileno(): number {
      return this[FILE].fileno();
    }
  }
  return Facts as unknown as ClassOf<Instance & FileFacts>;
}

function opened(file: FileEngine): FileEngine {
  file.assertOpen();
  return file;
}

/** For an asynchronous file that is still being opened. */
function willSeek(path: string): boolean {
  try {
    return fs.statSync(path).isFile();
  } catch {
    return true;
  }
}
