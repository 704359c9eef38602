import { findEncoding } from "../codecs/registry.js";
import { DRIVER } from "../engine/base-driver.js";
import { StreamAdvisor } from "../engine/text/stream-advisor.js";
import { WrapperEngine } from "../engine/text/wrapper-engine.js";
import type {
  ByteStream,
  FileStatus,
  LayerOptions,
  Newline,
  StreamName,
  TextLayer,
  TextOptions,
  TextPosition,
} from "../engine/types.js";
import type { BufferedIOBase } from "./buffered-io-base.js";
import type { Driver } from "./driver.js";
import { TextStream } from "./text-stream.js";

/** Text over a binary stream: an encoding, an error handler and a newline rule. */
export class TextIOWrapper<Buffer extends ByteStream = BufferedIOBase>
  extends TextStream<TextPosition>
  implements TextLayer
{
  /** @internal */
  declare readonly [DRIVER]: Driver<WrapperEngine>;

  constructor(buffer: Buffer, options?: TextOptions & LayerOptions) {
    const context = { owner: new.target.name, findEncoding, advisor: new StreamAdvisor() };
    super(new WrapperEngine(buffer, options, context), TextIOWrapper.prototype);
    if (this[DRIVER].engine.mayHoldOutput) this[DRIVER].watch(this);
  }

  /** The binary stream; `null` after `detach`. To go on reading bytes after text, use `detach`. */
  get buffer(): Buffer {
    return this[DRIVER].engine.innerOrNull as Buffer;
  }

  /** The encoding as it was named, or else the one that the mark picked. On a pipe, that is known after a read. */
  override get encoding(): string {
    const { engine } = this[DRIVER];
    if (engine.isEncodingUnknown) this[DRIVER].run(engine.detectEncoding());
    return engine.encoding;
  }

  override get errors(): string {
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

  get name(): StreamName | undefined {
    return this[DRIVER].engine.attached().inner.name;
  }

  get mode(): string | undefined {
    return this[DRIVER].engine.mode;
  }

  get path(): string | null {
    return this[DRIVER].engine.attached().inner.path ?? null;
  }

  stat(): FileStatus {
    return this[DRIVER].run(this[DRIVER].engine.stat());
  }

  sync(): void {
    this[DRIVER].run(this[DRIVER].engine.sync());
  }

  /**
   * Flushes, and changes the given options from the current position on. A new `encoding` needs a position that is a
   * number, and sets `errors` to `"strict"` unless that is given too.
   */
  reconfigure(options?: TextOptions): void {
    const { engine } = this[DRIVER];
    this[DRIVER].run(engine.reconfigure(options));
    if (engine.mayHoldOutput) this[DRIVER].watch(this);
  }

  override detach(): Buffer {
    const { engine } = this[DRIVER];
    this[DRIVER].run(engine.detach());
    return engine.inner as Buffer;
  }
}
