import { INTERNALS, type Internals } from "../engine/internals.js";
import type { WrapperEngine } from "../engine/text/wrapper-engine.js";
import type { NewlinesSeen } from "../engine/types.js";
import { DRIVER } from "../sync/driver.js";
import { type ClassOf, type TextFacts, withTextFacts } from "../sync/facts.js";
import { AsyncDriver } from "./driver.js";
import { type AsyncForwarded, withAsyncEngine } from "./mixins.js";
import { AsyncTextIOBase } from "./text-io-base.js";

const Base: ClassOf<AsyncTextIOBase & AsyncForwarded & TextFacts> = withTextFacts(withAsyncEngine(AsyncTextIOBase));

/** Text over a binary stream, in the encodings that its engine can find. */
export class AsyncTextLayer extends Base {
  /** @internal */
  declare [DRIVER]: AsyncDriver<WrapperEngine>;
  /** @internal */
  declare [INTERNALS]: Internals;

  /** @internal */
  protected constructor(engine: WrapperEngine, stock: object) {
    super();
    const driver = new AsyncDriver(engine);
    this[DRIVER] = driver;
    this[INTERNALS] = { stock, readSomeText: (signal) => driver.read(engine.readSome(), { signal }) };
    // Even where it holds no output, writes may be waiting for their turn in it.
    if (engine.canWrite) driver.watch(this);
  }

  /** The encoding as it was named, or else the one that the mark picked: known after `open`, or after a read. */
  override get encoding(): string {
    return this[DRIVER].engine.encoding;
  }

  override get newlines(): NewlinesSeen {
    return this[DRIVER].engine.newlines;
  }
}
