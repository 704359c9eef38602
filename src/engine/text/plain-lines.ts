import type { Seal } from "../internals.js";
import type { LineSource } from "../line-source.js";
import type { Gate, Task } from "../task.js";
import type { TextReader } from "./text-reader.js";
import type { Run } from "./text-scan.js";

/**
 * The hottest path of all: a line that ends in LF, where the reader has ruled out everything else. It is one short
 * function over plain fields, because much of a 100 MB file is read before the engine has optimised anything.
 */
export class PlainLines implements LineSource<string> {
  readonly reader: TextReader<Run>;
  readonly gate: Gate;
  readonly seal: Seal;
  readonly keptEndLength: number;
  /** Serves every other case. */
  readonly general: LineSource<string>;

  constructor(reader: TextReader<Run>, gate: Gate, seal: Seal, keepEnds: boolean, general: LineSource<string>) {
    this.reader = reader;
    this.gate = gate;
    this.seal = seal;
    this.keptEndLength = keepEnds ? 1 : 0;
    this.general = general;
  }

  take(): string | undefined {
    const { reader } = this;
    const { text, index, plainEnd } = reader;
    const lineFeed = index < plainEnd ? text.indexOf("\n", index) : -1;
    if (lineFeed < 0 || lineFeed > plainEnd || this.gate.busy || !this.seal.isIntact) return this.general.take();
    reader.index = lineFeed + 1;
    return text.slice(index, lineFeed + this.keptEndLength);
  }

  next(): Task<string | null> {
    return this.general.next();
  }
}
