import { asSize } from "../../support/arguments.js";
import { collectLines, GatedLines, type LinePlan, type LineSource, planTextLines } from "../line-source.js";
import { StreamEngine } from "../stream-engine.js";
import type { Task } from "../task.js";
import type { LineOptions, Newline, NewlinesSeen } from "../types.js";
import { PlainLines } from "./plain-lines.js";
import { type Terminator, terminatorFor } from "./terminator.js";
import type { TextReader } from "./text-reader.js";
import type { Run } from "./text-scan.js";

/** Reading text through a {@link TextReader}, which holds no text while the stream is being written. */
export abstract class TextEngine extends StreamEngine<string> {
  protected abstract readonly reader: TextReader<Run>;

  abstract get newlines(): NewlinesSeen;
  /** The newline rule for reading. */
  protected abstract get readNewline(): Newline;
  /** Checks that the stream can be read, and turns it that way. */
  protected abstract beginRead(): Task<void>;
  protected abstract seekingLines(plan: LinePlan<string>): LineSource<string>;

  tryRead(size: unknown): string | undefined {
    return Number.isInteger(size) && (size as number) > 0 && this.isIdle
      ? this.reader.takeCharacters(size as number)
      : undefined;
  }

  *read(size: unknown): Task<string> {
    const wanted = asSize(size);
    yield* this.beginRead();
    this.reader.dropConsumed();
    return (yield* this.reader.read(null, wanted, true)) ?? "";
  }

  /** Up to `limit` characters of whatever comes next, and a function that puts it back. */
  *readSome(limit: number): Task<[text: string, putBack: () => void]> {
    yield* this.beginRead();
    const putBack = this.reader.bookmark();
    return [(yield* this.reader.readSome(limit)) ?? "", putBack];
  }

  tryReadline(size: unknown): string | undefined {
    return size === undefined && this.isIdle ? this.reader.takeLine(true) : undefined;
  }

  *readline(size: unknown): Task<string> {
    return (yield* this.#nextLine(null, asSize(size), true)) ?? "";
  }

  *readlines(hint: unknown): Task<string[]> {
    const { reader } = this;
    yield* this.beginRead();
    const next = (): Task<string | null> => reader.read(reader.terminator, Infinity, true);
    return yield* collectLines(new GatedLines(this, () => reader.takeLine(true), next), hint, reader.bookmark());
  }

  lines(options: LineOptions | undefined): LineSource<string> {
    const plan = planTextLines(options);
    this.assertReadable();
    if (this.seeksFor(plan)) return this.seekingLines(plan);
    const { reader } = this;
    const { keepEnds, delimiter } = plan;
    const terminator = delimiter === null ? null : terminatorFor(this.readNewline, delimiter);
    const general = new GatedLines(
      this,
      terminator ? () => reader.takeDelimited(terminator, keepEnds) : () => reader.takeLine(keepEnds),
      () => this.#nextLine(terminator, Infinity, keepEnds),
    );
    return terminator ? general : new PlainLines(reader, this.gate, this.openFlag, keepEnds, general);
  }

  *#nextLine(terminator: Terminator | null, size: number, keepEnd: boolean): Task<string | null> {
    yield* this.beginRead();
    this.reader.dropConsumed();
    return yield* this.reader.read(terminator ?? this.reader.terminator, size, keepEnd);
  }
}
