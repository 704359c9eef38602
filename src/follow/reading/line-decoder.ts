import type { Codec } from "../../codecs/codec.js";
import { plainEncoding } from "../../codecs/encoding.js";
import type { LineSource } from "../../engine/line-source.js";
import { formatPosition, type Position, parsePosition } from "../../engine/text/position.js";
import { WrapperEngine } from "../../engine/text/wrapper-engine.js";
import { BlockingIOError, UnicodeDecodeError } from "../../errors.js";
import { Driver } from "../../sync/driver.js";
import type { Settings } from "../settings.js";
import type { ByteWindow } from "./byte-window.js";

/** The lines in a window. It never waits, so its position can be worked out whenever somebody asks. */
export class LineDecoder {
  /** Its `take` gives most lines, and `read` the rest. */
  readonly lines: LineSource<string>;
  readonly #window: ByteWindow;
  readonly #engine: WrapperEngine;
  readonly #driver: Driver<WrapperEngine>;

  constructor(window: ByteWindow, position: Position, codec: Codec, text: Settings["text"]) {
    const encoding = plainEncoding(codec);
    const context = { owner: "follow()", findEncoding: () => encoding };
    this.#window = window;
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
    const { isEnded, end } = this.#window;
    return error instanceof UnicodeDecodeError && isEnded && error.offset + error.bytes.length === end;
  }

  #readReplacing(): string | undefined {
    const { errors } = this.#engine.settings;
    this.#driver.run(this.#engine.reconfigure({ errors: "replace" }));
    const line = this.#driver.run(this.lines.next());
    this.#driver.run(this.#engine.reconfigure({ errors }));
    return line ?? undefined;
  }
}
