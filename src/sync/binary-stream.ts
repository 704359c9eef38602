import { DRIVER } from "../engine/base-driver.js";
import type { BinaryEngine } from "../engine/binary/binary-engine.js";
import { CAPABILITIES, type Capabilities, hasOwnLines } from "../engine/capabilities.js";
import type { LineOptions, Lines } from "../engine/types.js";
import type { Bytes, BytesLike } from "../support/arguments.js";
import { BufferedIOBase } from "./buffered-io-base.js";
import { Driver } from "./driver.js";
import { iterateLines } from "./line-iterator.js";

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

  override read(size?: number | null): Bytes {
    const driver = this[DRIVER];
    return driver.engine.tryRead(size) ?? driver.run(driver.engine.read(size));
  }

  override read1(size?: number | null): Bytes {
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

  override readexactly(size: number): Bytes {
    const driver = this[DRIVER];
    return driver.engine.tryRead(size) ?? driver.run(driver.engine.readexactly(size));
  }

  override readuntil(delimiter: BytesLike | string): Bytes {
    return this[DRIVER].run(this[DRIVER].engine.readuntil(delimiter));
  }

  override readline(size?: number | null): Bytes {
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

  override readlines(hint?: number | null): Bytes[] {
    return hasOwnLines(this)
      ? (super.readlines(hint) as Bytes[])
      : this[DRIVER].run(this[DRIVER].engine.readlines(hint));
  }

  override lines(options?: LineOptions): Lines<Bytes> {
    if (hasOwnLines(this, options)) return super.lines(options) as Lines<Bytes>;
    return iterateLines(this, this[DRIVER].engine.lines(options), this[DRIVER]);
  }

  /** Iterates lines with their ends. `break` leaves the stream open at the next line. */
  override [Symbol.iterator](): IterableIterator<Bytes> {
    return this.lines({ keepEnds: true });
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
