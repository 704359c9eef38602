import { findEncoding } from "../codecs/registry.js";
import { INTERNALS, type Internals } from "../engine/internals.js";
import { WrapperEngine } from "../engine/text/wrapper-engine.js";
import type { AsyncByteStream, LayerOptions, NewlinesSeen, TextOptions } from "../engine/types.js";
import { DRIVER } from "../sync/driver.js";
import { type ClassOf, type TextFacts, withTextFacts } from "../sync/facts.js";
import type { AsyncBufferedIOBase } from "./buffered-io-base.js";
import { type CallOptions, withoutSignal } from "./call-options.js";
import { AsyncDriver } from "./driver.js";
import { type AsyncForwarded, withAsyncEngine } from "./mixins.js";
import { AsyncTextIOBase } from "./text-io-base.js";

const Base: ClassOf<AsyncTextIOBase & AsyncForwarded & TextFacts> = withTextFacts(withAsyncEngine(AsyncTextIOBase));

/** Text over a binary stream of either stack: an encoding, an error handler and a newline rule. */
export class AsyncTextIOWrapper<Buffer extends AsyncByteStream = AsyncBufferedIOBase> extends Base {
  /** @internal */
  declare [DRIVER]: AsyncDriver<WrapperEngine>;
  /** @internal */
  declare [INTERNALS]: Internals;

  constructor(buffer: Buffer, options?: TextOptions & LayerOptions) {
    super();
    const driver = new AsyncDriver(new WrapperEngine(buffer, options, new.target.name, findEncoding));
    this[DRIVER] = driver;
    this[INTERNALS] = {
      stock: AsyncTextIOWrapper.prototype,
      readSomeText: (signal) => driver.read(driver.engine.readSome(), { signal }),
    };
    // Even where it holds no output, writes may be waiting for their turn in it.
    if (driver.engine.canWrite) driver.watch(this);
  }

  /** The binary stream; `null` after `detach`. To go on reading bytes after text, use `detach`. */
  get buffer(): Buffer {
    return this[DRIVER].engine.innerOrNull as Buffer;
  }

  /** The encoding as it was named, or else the one that the mark picked: known after `open`, or after a read. */
  override get encoding(): string {
    return this[DRIVER].engine.encoding;
  }

  override get newlines(): NewlinesSeen {
    return this[DRIVER].engine.newlines;
  }

  /**
   * Flushes, and changes the given options from the current position on. A new `encoding` needs a position that is a
   * number, and sets `errors` to `"strict"` unless that is given too.
   */
  reconfigure(changes?: TextOptions & CallOptions, options?: CallOptions): Promise<void> {
    const [textOptions, call] = withoutSignal(changes);
    return this[DRIVER].runAlone(this[DRIVER].engine.reconfigure(textOptions), options ?? call);
  }

  /** On a socket: flushes and ends the writing direction, so that the other side sees the end. Reading goes on. */
  closeWrite(options?: CallOptions): Promise<void> {
    return this[DRIVER].run(this[DRIVER].engine.closeWrite(), options);
  }

  override detach(options?: CallOptions): Promise<Buffer> {
    return super.detach(options) as Promise<Buffer>;
  }
}
