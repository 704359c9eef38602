import { INTERNALS, type Internals } from "../engine/internals.js";
import type { TextEngine } from "../engine/text/text-engine.js";
import type { NewlinesSeen, TextPosition } from "../engine/types.js";
import { DRIVER, type Driver } from "./driver.js";
import type { ClassOf } from "./facts.js";
import { withEngine } from "./mixins.js";
import { TextIOBase } from "./text-io-base.js";

const Base: new <Position extends TextPosition>() => TextIOBase<Position> = withEngine(
  TextIOBase as ClassOf<object>,
) as typeof TextIOBase;

/** A text stream that an engine serves: each call tries the fast path, and then runs the task. */
export class TextStream<Position extends TextPosition> extends Base<Position> {
  /** @internal */
  declare [DRIVER]: Driver<TextEngine>;
  /** @internal */
  declare [INTERNALS]: Internals;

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
}

/** Connects `stream`, of the class whose prototype is `stock`, to `driver`. */
export function attach(stream: TextStream<TextPosition>, driver: Driver<TextEngine>, stock: object): void {
  stream[DRIVER] = driver;
  stream[INTERNALS] = { stock, readSomeText: () => driver.run(driver.engine.readSome()) };
}
