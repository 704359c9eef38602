import { DRIVER } from "../engine/base-driver.js";
import { CAPABILITIES, type Capabilities, hasOwnLines, overrides } from "../engine/capabilities.js";
import type { DecodingEngine } from "../engine/text/decoding-engine.js";
import type {
  AsyncByteStream,
  FileStatus,
  Newline,
  NewlinesSeen,
  StreamName,
  TextLayer,
  TextPosition,
} from "../engine/types.js";
import type { CallOptions, Size } from "./call-options.js";
import type { AsyncLineOptions } from "./io-base.js";
import { AsyncLayerDriver } from "./layer-driver.js";
import { SignalPort } from "./port.js";
import { AsyncTextIOBase } from "./text-io-base.js";

/** Text over a binary stream, in the encodings that its engine can find. */
export class AsyncTextLayer extends AsyncTextIOBase implements TextLayer {
  /** @internal */
  readonly [DRIVER]: AsyncLayerDriver<string, DecodingEngine>;
  /** @internal */
  readonly [CAPABILITIES]: Capabilities;

  /** @internal */
  protected constructor(engine: DecodingEngine, prototype: object, PortToUsers: typeof SignalPort = SignalPort) {
    super();
    const driver = new AsyncLayerDriver<string, DecodingEngine>(engine, PortToUsers);
    this[DRIVER] = driver;
    this[CAPABILITIES] = {
      prototype,
      calls: engine,
      arrivedText: (limit, signal) => driver.runRead(engine.readSome(limit), { signal }),
    };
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

  override get closed(): boolean {
    return this[DRIVER].engine.closed;
  }

  override readable(): boolean {
    return this[DRIVER].engine.opened().canRead;
  }

  override writable(): boolean {
    return this[DRIVER].engine.opened().canWrite;
  }

  override seekable(): boolean {
    return this[DRIVER].engine.opened().canSeek;
  }

  override isatty(): boolean {
    return this[DRIVER].engine.isatty();
  }

  override fileno(): number {
    return this[DRIVER].engine.fileno();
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

  override read(size?: Size, options?: CallOptions): Promise<string> {
    return this[DRIVER].read(size, options);
  }

  override readline(size?: Size, options?: CallOptions): Promise<string> {
    return this[DRIVER].readline(size, options);
  }

  override readlines(hint?: Size, options?: CallOptions): Promise<string[]> {
    return hasOwnLines(this) ? super.readlines(hint, options) : this[DRIVER].readlines(hint, options);
  }

  override lines(options?: AsyncLineOptions<string>): AsyncIterableIterator<string> {
    return hasOwnLines(this, options) ? super.lines(options) : this[DRIVER].lines(this, options);
  }

  override write(text: string, options?: CallOptions): Promise<number> {
    return this[DRIVER].write(text, options);
  }

  override writelines(lines: Iterable<string> | AsyncIterable<string>, options?: CallOptions): Promise<void> {
    if (overrides(this, "write", AsyncTextLayer)) return super.writelines(lines, options);
    return this[DRIVER].writelines(this, lines, options);
  }

  override seek(offset: TextPosition, whence?: number | CallOptions, options?: CallOptions): Promise<TextPosition> {
    return this[DRIVER].seek(offset, whence, options);
  }

  override tell(options?: CallOptions): Promise<TextPosition> {
    return this[DRIVER].tell(options);
  }

  override truncate(size?: TextPosition | Size, options?: CallOptions): Promise<number> {
    return this[DRIVER].truncate(size, options);
  }

  override flush(options?: CallOptions): Promise<void> {
    return this[DRIVER].run(this[DRIVER].engine.flush(), options);
  }

  stat(options?: CallOptions): Promise<FileStatus> {
    return this[DRIVER].run(this[DRIVER].engine.stat(), options);
  }

  sync(options?: CallOptions): Promise<void> {
    return this[DRIVER].run(this[DRIVER].engine.sync(), options);
  }

  override close(options?: CallOptions): Promise<void> {
    return this[DRIVER].close(options);
  }

  override detach(options?: CallOptions): Promise<AsyncByteStream> {
    return this[DRIVER].detach(options);
  }
}
