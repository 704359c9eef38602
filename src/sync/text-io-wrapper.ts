import { findEncoding } from "../codecs/registry.js";
import { WrapperEngine } from "../engine/text/wrapper-engine.js";
import type { ByteStream, LayerOptions, TextOptions, TextPosition } from "../engine/types.js";
import type { BufferedIOBase } from "./buffered-io-base.js";
import { Driver } from "./driver.js";
import { type ClassOf, type TextFacts, withTextFacts } from "./facts.js";
import { type Forwarded, withForwarding } from "./mixins.js";
import { attach, TextStream } from "./text-stream.js";

const Base: ClassOf<TextStream<TextPosition> & Forwarded & TextFacts> = withTextFacts(withForwarding(TextStream));

/** Text over a binary stream: an encoding, an error handler and a newline rule. */
export class TextIOWrapper<Buffer extends ByteStream = BufferedIOBase> extends Base {
  readonly #driver: Driver<WrapperEngine>;

  constructor(buffer: Buffer, options?: TextOptions & LayerOptions) {
    super();
    this.#driver = new Driver(new WrapperEngine(buffer, options, new.target.name, findEncoding));
    attach(this, this.#driver, TextIOWrapper.prototype);
    if (this.#driver.engine.mayHoldOutput) this.#driver.watch(this);
  }

  /** The binary stream; `null` after `detach`. To go on reading bytes after text, use `detach`. */
  get buffer(): Buffer {
    return this.#driver.engine.innerOrNull as Buffer;
  }

  /** The encoding as it was named, or else the one that the mark picked. On a pipe, that is known after a read. */
  override get encoding(): string {
    const { engine } = this.#driver;
    if (engine.isEncodingUnknown) this.#driver.run(engine.detectEncoding());
    return engine.encoding;
  }

  /**
   * Flushes, and changes the given options from the current position on. A new `encoding` needs a position that is a
   * number, and sets `errors` to `"strict"` unless that is given too.
   */
  reconfigure(options?: TextOptions): void {
    const { engine } = this.#driver;
    this.#driver.run(engine.reconfigure(options));
    if (engine.mayHoldOutput) this.#driver.watch(this);
  }

  override detach(): Buffer {
    const { engine } = this.#driver;
    this.#driver.run(engine.detach());
    return engine.inner as Buffer;
  }
}
