import { DRIVER } from "../engine/base-driver.js";
import { CAPABILITIES, type Capabilities, hasOwnLines } from "../engine/capabilities.js";
import type { TextEngine } from "../engine/text/text-engine.js";
import type { LineOptions, Lines, NewlinesSeen, TextPosition } from "../engine/types.js";
import { Driver } from "./driver.js";
import { iterateLines } from "./line-iterator.js";
import { TextIOBase } from "./text-io-base.js";

/** A text stream that an engine serves: each call tries the fast path, and then runs the task. */
export class TextStream<Position extends TextPosition> extends TextIOBase<Position> {
  /** @internal */
  readonly [DRIVER]: Driver<TextEngine>;
  /** @internal */
  readonly [CAPABILITIES]: Capabilities;

  /** @internal */
  protected constructor(engine: TextEngine, prototype: object) {
    super();
    const driver = new Driver(engine);
    this[DRIVER] = driver;
    this[CAPABILITIES] = { prototype, calls: engine, arrivedText: (limit) => driver.run(engine.readSome(limit)) };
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

  override get newlines(): NewlinesSeen {
    return this[DRIVER].engine.newlines;
  }

  override read(size?: number | null): string {
    const driver = this[DRIVER];
    return driver.engine.tryRead(size) ?? driver.run(driver.engine.read(size));
  }

  override readline(size?: number | null): string {
    const driver = this[DRIVER];
    return driver.engine.tryReadline(size) ?? driver.run(driver.engine.readline(size));
  }

  override write(text: string): number {
    const driver = this[DRIVER];
    return driver.engine.tryWrite(text) ?? driver.run(driver.engine.write(text));
  }

  /** Moves to a position from `tell`, or with an offset of 0 to the end (`SEEK_END`). Returns the new position. */
  override seek(position: Position, whence?: number): Position {
    return this[DRIVER].run(this[DRIVER].engine.seek(position, whence)) as Position;
  }

  /** The current position. It works at any time, inside a loop too, and changes nothing. */
  override tell(): Position {
    const driver = this[DRIVER];
    return (driver.engine.tryTell() ?? driver.run(driver.engine.tell())) as Position;
  }

  override readlines(hint?: number | null): string[] {
    return hasOwnLines(this) ? super.readlines(hint) : this[DRIVER].run(this[DRIVER].engine.readlines(hint));
  }

  override lines(options?: LineOptions<string>): Lines<string> {
    if (hasOwnLines(this, options)) return super.lines(options);
    return iterateLines(this, this[DRIVER].engine.lines(options), this[DRIVER]);
  }

  override writelines(lines: Iterable<string>): void {
    this[DRIVER].engine.assertWritable();
    for (const line of lines) this.write(line);
  }

  override truncate(size?: Position | null): number {
    return this[DRIVER].run(this[DRIVER].engine.truncate(size));
  }

  override flush(): void {
    this[DRIVER].run(this[DRIVER].engine.flush());
  }

  override close(): void {
    this[DRIVER].close(this, TextStream);
  }
}
