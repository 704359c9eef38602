import type { BinaryEngine } from "../engine/binary/binary-engine.js";
import { INTERNALS, type Internals } from "../engine/internals.js";
import type { BytesLike } from "../support/arguments.js";
import { BufferedIOBase } from "./buffered-io-base.js";
import { DRIVER, type Driver } from "./driver.js";
import type { ClassOf } from "./facts.js";
import { withEngine } from "./mixins.js";

const Base: ClassOf<BufferedIOBase> = withEngine(BufferedIOBase);

/** A binary stream that an engine serves: each call tries the fast path, and then runs the task. */
export class BinaryStream extends Base {
  /** @internal */
  declare [DRIVER]: Driver<BinaryEngine>;
  /** @internal */
  declare [INTERNALS]: Internals;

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
}
