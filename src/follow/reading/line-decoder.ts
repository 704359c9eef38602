import { plainEncoding } from "../../codecs/encoding.js";
import type { LineSource } from "../../engine/line-source.js";
import { formatPosition, type Position, parsePosition } from "../../engine/text/position.js";
import { WrapperEngine } from "../../engine/text/wrapper-engine.js";
import { BlockingIOError, UnicodeDecodeError } from "../../errors.js";
import { Driver } from "../../sync/driver.js";
import type { Settings } from "../settings.js";
import type { Beginning } from "./beginning.js";
import type { ByteWindow } from "./byte-window.js";

/** The lines in a window. It never waits, so its position can be worked out whenever somebody asks. */
export class LineDecoder {
  /** Its `take` gives most lines, and `read` the rest. */
  readonly lines: LineSource<string>;
  readonly #window: ByteWindow;
  readonly #textStart: number;
  readonly #engine: WrapperEngine;
  readonly #driver: Driver<WrapperEngine>;

  constructor(window: ByteWindow, position: Position, { codec, textStart }: Beginning, text: Settings["text"]) {
    const encoding = plainEncoding(codec);
    const context = { owner: "follow()", findEncoding: () => encoding };
    this.#window = window;
    this.#textStart = textStart;
    this.#engine = new WrapperEngine(window, { ...text, encoding: codec.name }, context);
    this.#driver = new Driver(this.#engine);
    this.#driver.run(this.#engine.seek(formatPosition(position), 0));
    this.lines = this.#engine.lines(undefined);
  }

  /** The place after the last line that was given. */
  get position(): Position {
    return parsePosition(this.#engine.tryTell() ?? this.#driver.run(this.#engine.tell()));
  }

  /** The next line, if the window holds one. An unfinished line counts once the window has ended. */
  read(): string | undefined {
    try {
      return this.lines.take() ?? this.#driver.run(this.lines.next()) ?? undefined;
    } catch (error) {
      if (error instanceof BlockingIOError) return undefined;
      if (this.#isCutCharacter(error)) return this.#readReplacing();
      throw error;
    }
  }

  #isCutCharacter(error: unknown): boolean {
    if (!(error instanceof UnicodeDecodeError)) return false;
    const { offset, bytes } = error;
    const window = this.#window;
    if (window.isEnded && offset + bytes.length === window.end) return true;
    // The rest of it may come after its line has been let out. No line end has such a last byte.
    return offset === this.position.offset && offset > this.#textStart && window.slice(offset - 1, offset)[0] >= 0x80;
  }

  #readReplacing(): string | undefined {
    const { errors } = this.#engine.settings;
    this.#driver.run(this.#engine.reconfigure({ errors: "replace" }));
    try {
      return this.#driver.run(this.lines.next()) ?? undefined;
    } catch (error) {
      if (error instanceof BlockingIOError) return undefined;
      throw error;
    } finally {
      this.#driver.run(this.#engine.reconfigure({ errors }));
    }
  }
}
