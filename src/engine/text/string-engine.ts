import { UnsupportedOperation } from "../../errors.js";
import { asCount, asInteger, asOptions, asText } from "../../support/arguments.js";
import { countCodePoints } from "../../support/code-points.js";
import { GatedLines, type LinePlan, type LineSource } from "../line-source.js";
import { asWhence } from "../messages.js";
import { MEMORY } from "../stream-engine.js";
import { immediately, type Task } from "../task.js";
import type { Newline, NewlinesSeen } from "../types.js";
import { asNewline, fromLineFeeds, isUniversal, NewlineTally, toLineFeeds } from "./newlines.js";
import { splitLines, terminatorFor } from "./terminator.js";
import { TextBlocks } from "./text-blocks.js";
import { TextEngine } from "./text-engine.js";
import { type RunSupplier, TextReader } from "./text-reader.js";
import type { Run } from "./text-scan.js";

interface StoredRun extends Run {
  /** The position of its first character. */
  readonly start: number;
  /** The position after its last. */
  readonly end: number;
}

const emptyRun = (position: number): StoredRun => ({ text: "", next: null, start: position, end: position });

/** Text in memory. Line ends are translated as text is written, and never as it is read. */
export class StringEngine extends TextEngine implements RunSupplier {
  protected readonly reader: TextReader<StoredRun>;
  readonly #newline: Newline;
  readonly #tally = new NewlineTally();
  #blocks = new TextBlocks();
  /** The position, or `null` while the reader has it. */
  #position: number | null = 0;
  #last = emptyRun(0);
  /** The last position worked out within a run that has surrogate pairs, from which the next goes on. */
  #known = { run: this.#last, index: 0, position: 0 };

  constructor(initial: unknown, options: { newline?: Newline | undefined } | undefined) {
    super(MEMORY, { maxLineLength: Infinity }, true, true);
    this.#newline = asNewline(asOptions(options, ["newline"], "StringIO").newline, "\n");
    this.reader = new TextReader(this, this.#last);
    this.reader.setNewline(this.readNewline);
    this.#put(asText(initial ?? "", "the initial value"));
    this.#moveTo(0);
  }

  override get label(): string {
    return "the StringIO";
  }

  get newlines(): NewlinesSeen {
    return this.opened().#tally.seen;
  }

  content(): string {
    return this.opened().#blocks.toString();
  }

  more(): Task<boolean> {
    return immediately(() => this.#linkRun());
  }

  tryMore(): void {
    if (this.#position === null) this.#linkRun();
  }

  tryWrite(text: unknown): number | undefined {
    return typeof text === "string" && this.status === "open" ? this.#put(text) : undefined;
  }

  write(text: unknown): Task<number> {
    return immediately(() => this.opened().#put(asText(text, "the text")));
  }

  tryTell(): number | undefined {
    return this.status === "open" ? this.#locate() : undefined;
  }

  tell(): Task<number> {
    return immediately(() => this.opened().#locate());
  }

  seek(offset: unknown, whence: unknown): Task<number> {
    return immediately(() => {
      const origin = asWhence(whence);
      this.opened();
      if (origin === 0) return this.#moveTo(asCount(offset, "the position"));
      if (asInteger(offset, "offset") !== 0) {
        throw new UnsupportedOperation(`in ${this.label}, a relative seek takes only 0: add to tell() instead`);
      }
      return this.#moveTo(origin === 1 ? this.#locate() : this.#blocks.length);
    });
  }

  truncate(size: unknown): Task<number> {
    return immediately(() => {
      const position = this.opened().#locate();
      const length = asCount(size ?? position, "size");
      this.#moveTo(position);
      this.#blocks.truncate(length);
      return length;
    });
  }

  protected get readNewline(): Newline {
    return this.#newline ?? "\n";
  }

  protected beginRead(): Task<void> {
    return immediately(() => {
      const position = this.opened().#position;
      if (position === null) return;
      this.#last = emptyRun(position);
      this.reader.moveTo(this.#last, 0);
      this.#position = null;
    });
  }

  protected seekingLines({ keepEnds, delimiter, range }: LinePlan<string>): LineSource<string> {
    if (range) throw new UnsupportedOperation(`${this.label} has no bytes to take a range of: use seek() instead`);
    const lines = splitLines(this.content(), terminatorFor(this.readNewline, delimiter), keepEnds);
    const next = (): Task<string | null> => immediately(() => this.opened() && (lines.pop() ?? null));
    return new GatedLines(this, () => lines.pop(), next);
  }

  protected release(): void {
    this.#moveTo(0);
    this.#blocks = new TextBlocks();
  }

  #linkRun(): boolean {
    const start = this.#last.end;
    if (start >= this.#blocks.length) return false;
    const [text, end] = this.#blocks.sliceFrom(start);
    this.#last = this.#last.next = { text, next: null, start, end };
    return true;
  }

  #locate(): number {
    if (this.#position !== null) return this.#position;
    const { run, index } = this.reader;
    if (run.text.length === run.end - run.start) return run.start + index;
    const known =
      this.#known.run === run && this.#known.index <= index ? this.#known : { index: 0, position: run.start };
    this.#known = { run, index, position: known.position + countCodePoints(run.text.slice(known.index, index)) };
    return this.#known.position;
  }

  #moveTo(position: number): number {
    if (position !== this.#locate()) this.#tally.interrupt();
    if (this.#position === null) this.reader.moveTo(emptyRun(position), 0);
    this.#position = position;
    return position;
  }

  #put(text: string): number {
    if (text === "") return 0;
    const position = this.#position ?? this.#moveTo(this.#locate());
    const count = countCodePoints(text);
    const stored = this.#newline === "\n" ? text : this.#translate(text);
    const storedCount = count + stored.length - text.length;
    this.#blocks.write(position, stored, storedCount);
    this.#position = position + storedCount;
    return count;
  }

  #translate(text: string): string {
    const newline = this.#newline;
    if (!isUniversal(newline)) return fromLineFeeds(text, newline);
    const completesCrLf = this.#tally.afterCr && text.startsWith("\n");
    this.#tally.note(text);
    return newline === null ? toLineFeeds(completesCrLf ? text.slice(1) : text) : text;
  }
}
