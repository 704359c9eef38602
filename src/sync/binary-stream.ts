import { DRIVER } from "../engine/base-driver.js";
import type { BinaryEngine } from "../engine/binary/binary-engine.js";
import { CAPABILITIES, type Capabilities, hasOwnLines } from "../engine/capabilities.js";
import type { LineOptions } from "../engine/types.js";
import type { BytesLike } from "../support/arguments.js";
import { BufferedIOBase } from "./buffered-io-base.js";
import { Driver } from "./driver.js";
import { LineIterator } from "./line-iterator.js";

/** A binary stream that an engine serves: each call tries the fast path, and then runs the task. */
export class BinaryStream extends BufferedIOBase {
  /** @internal */
  readonly [DRIVER]: Driver<BinaryEngine>;
  /** @internal */
  readonly [CAPABILITIES]: Capabilities;

  /** @internal */
  protected constructor(engine: BinaryEngine, prototype: object) {
    super();
    const driver = new Driver(engine);
    this[DRIVER] = driver;
    this[CAPABILITIES] = engine.capabilities(prototype, (task) => driver.run(task), driver);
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

  override read(size?: number | null): Uint8Array {
    const driver = this[DRIVER];
    return driver.engine.tryRead(size) ?? driver.run(driver.engine.read(size));
  }

  override read1(size?: number | null): Uint8Array {
    const driver = this[DRIVER];
    return driver.engine.tryRead(size) ?? driver.run(driver.engine.read1(size));
  }

  override readinto(target: BytesLike): number {
    const driver = this[DRIVER];
    return driver.engine.tryReadinto(target) ?? driver.run(driver.engine.readinto(target, false));
  }

  override readinto1(target: BytesLike): number {
    const driver = this[DRIVER];
    return driver.engine.tryReadinto(target) ?? driver.run(driver.engine.readinto(target, true));
  }

  override readexactly(size: number): Uint8Array {
    const driver = this[DRIVER];
    return driver.engine.tryRead(size) ?? driver.run(driver.engine.readexactly(size));
  }

  override readuntil(delimiter: BytesLike): Uint8Array {
    return this[DRIVER].run(this[DRIVER].engine.readuntil(delimiter));
  }

  override readline(size?: number | null): Uint8Array {
    const driver = this[DRIVER];
    return driver.engine.tryReadline(size) ?? driver.run(driver.engine.readline(size));
  }

  override write(data: BytesLike): number {
    const driver = this[DRIVER];
    return driver.engine.tryWrite(data) ?? driver.run(driver.engine.write(data));
  }

  override seek(offset: number, whence?: number): number {
    const driver = this[DRIVER];
    return driver.engine.trySeek(offset, whence) ?? driver.run(driver.engine.seek(offset, whence));
  }

  override tell(): number {
    const driver = this[DRIVER];
    return driver.engine.tryTell() ?? driver.run(driver.engine.tell());
  }

  override readlines(hint?: number | null): Uint8Array[] {
    return hasOwnLines(this) ? super.readlines(hint) : this[DRIVER].run(this[DRIVER].engine.readlines(hint));
  }

  override lines(options?: LineOptions): IterableIterator<Uint8Array> {
    if (hasOwnLines(this, options)) return super.lines(options);
    return new LineIterator(this, this[DRIVER].engine.lines(options), this[DRIVER]);
  }

  override writelines(lines: Iterable<BytesLike>): void {
    this[DRIVER].engine.assertWritable();
    for (const line of lines) this.write(line);
  }

  override truncate(size?: number | null): number {
    return this[DRIVER].run(this[DRIVER].engine.truncate(size));
  }

  override flush(): void {
    this[DRIVER].run(this[DRIVER].engine.flush());
  }

  override close(): void {
    this[DRIVER].close(this, BinaryStream);
  }
}
