import type { Encoding, EncodingFinder, Form } from "../../codecs/encoding.js";
import type { Handler } from "../../codecs/handlers.js";
import { HEAD_BYTES } from "../../codecs/wide-text.js";
import { UnsupportedOperation } from "../../errors.js";
import { asCount, asOptions } from "../../support/arguments.js";
import { NO_BYTES } from "../../support/bytes.js";
import type { LinePlan, LineSource } from "../line-source.js";
import type { LineFormat, SeekableBytes } from "../lines/line-format.js";
import { seekingLines } from "../lines/range-lines.js";
import { asWhence, notWritable } from "../messages.js";
import { asByteStream } from "../stream-kind.js";
import { immediately, type Task } from "../task.js";
import { keepingPosition, seekInner, tellInner } from "../transfer.js";
import type {
  AsyncByteStream,
  LayerOptions,
  LineOptions,
  Newline,
  NewlinesSeen,
  TextOptions,
  TextPosition,
} from "../types.js";
import type { DecodedRun } from "./decoded-run.js";
import { Marks } from "./marks.js";
import { isUniversal } from "./newlines.js";
import { formatPosition, type Position, parsePosition } from "./position.js";
import type { StreamAdvisor } from "./stream-advisor.js";
import { TextEngine } from "./text-engine.js";
import { TextInput } from "./text-input.js";
import { assertSplittable, textLineFormat } from "./text-line-format.js";
import type { TextReader } from "./text-reader.js";
import { initialSettings, resolveSettings, TEXT_OPTIONS, type TextSettings } from "./text-settings.js";

/** The key of {@link WrapperExtras} among the options of a text layer. */
export const EXTRAS: unique symbol = Symbol("layerio.extras");

/** What only the library itself can ask of a text layer. */
export interface WrapperExtras {
  /** The mode as it was given to `open`. */
  mode?: string;
  /** Stands in for a missing `encoding`. */
  defaultEncoding?: Encoding | undefined;
  /** The options, worked out at first use, so that making a standard stream does no I/O and cannot fail. */
  deferred?: () => TextOptions;
}

export type WrapperOptions = TextOptions & LayerOptions & { [EXTRAS]?: WrapperExtras };

/** What the class of a text layer tells its engine. */
export interface WrapperContext {
  /** Names the class in messages. */
  owner: string;
  findEncoding: EncodingFinder;
  /** Left out where the bundle must be small. */
  advisor?: StreamAdvisor;
  /** Needed where an encoding may have a `fallback`. */
  Marks?: typeof Marks;
  /** Whether a write may be called while a read waits. */
  overlapsCalls?: boolean;
}

const WRAPPER_OPTIONS = [...TEXT_OPTIONS, "closeInner", "maxLineLength"];

/** The reading and seeking of text over a binary stream. `WrapperEngine` adds the writing, which a bundle may not need. */
export class DecodingEngine extends TextEngine implements SeekableBytes {
  protected readonly reader: TextReader<DecodedRun>;
  protected readonly input: TextInput;
  readonly #extras: WrapperExtras;
  readonly #Marks: typeof Marks;
  protected readonly findEncoding: EncodingFinder;
  /** `null` until deferred options have been worked out. */
  protected knownSettings: TextSettings | null = null;
  #readMarks: Marks | null = null;

  constructor(buffer: AsyncByteStream, given: WrapperOptions | undefined, context: WrapperContext) {
    const { owner, findEncoding } = context;
    const options = asOptions(given, WRAPPER_OPTIONS, owner);
    super(asByteStream(buffer, "the buffer"), options);
    this.#extras = options[EXTRAS] ?? {};
    this.findEncoding = findEncoding;
    this.#Marks = context.Marks ?? Marks;
    this.input = new TextInput(this, context.advisor);
    this.reader = this.input.reader;
    if (!this.#extras.deferred) this.adopt(initialSettings(options, findEncoding, this.#extras.defaultEncoding));
  }

  get settings(): TextSettings {
    return this.knownSettings ?? this.adopt(resolveSettings(this.#extras.deferred?.() ?? {}, this.findEncoding));
  }

  get handler(): Handler {
    return this.settings.handler;
  }

  get readMarks(): Marks {
    this.#readMarks ??= new this.#Marks(this, this.settings.encoding);
    return this.#readMarks;
  }

  override get mode(): string | undefined {
    return this.#extras.mode ?? super.mode;
  }

  get encoding(): string {
    const { encodingName, encoding } = this.settings;
    return encodingName ?? (this.form ?? encoding).name;
  }

  /** Whether `detectEncoding` could tell more than `encoding` does now. */
  get isEncodingUnknown(): boolean {
    return this.settings.encodingName === null && this.readMarks.form === null && this.isIdle && this.canSeek;
  }

  get newlines(): NewlinesSeen {
    return isUniversal(this.settings.newline) ? this.reader.tally.seen : null;
  }

  /** Looks at the mark. What is wrong with the file is left for a read or a write to report. */
  *detectEncoding(): Task<void> {
    try {
      yield* this.pinOrigin();
      yield* this.readMarks.look();
    } catch {}
  }

  override lines(options: LineOptions | undefined): LineSource<string> {
    const source = super.lines(options);
    if (String(options?.delimiter).includes("\0")) this.readMarks.rejectsUnmarkedUtf16 = false;
    return source;
  }

  tryWrite(_text: unknown): number | undefined {
    return undefined;
  }

  write(_text: unknown): Task<number> {
    return immediately(() => {
      throw notWritable(this.opened().label);
    });
  }

  truncate(size: unknown): Task<number> {
    return this.write(size);
  }

  tryTell(): TextPosition | undefined {
    if (!this.isIdle || !this.canSeek) return undefined;
    const { run, index, text } = this.reader;
    if (run.narrowOffset >= 0 && index < text.length) return run.narrowOffset + index;
    const position = this.input.locate();
    return position.offset < this.input.fetchedOffset ? formatPosition(position) : undefined;
  }

  *tell(): Task<TextPosition> {
    this.assertSeekable();
    return formatPosition(yield* this.position());
  }

  *seek(target: unknown, whence: unknown): Task<TextPosition> {
    const origin = asWhence(whence);
    this.assertSeekable();
    if (origin !== 0 && target !== 0) {
      asCount(target, "offset", -Infinity);
      throw new UnsupportedOperation(
        `in the text of ${this.label}, a relative seek takes only 0: use a position from tell()`,
      );
    }
    let position = parsePosition(target);
    const isOwnPosition = position.skip > 0 && this.isWriting && target === formatPosition(yield* this.position());
    yield* this.pinOrigin();
    yield* this.endWrite();
    if (origin === 1 || isOwnPosition) position = yield* this.position();
    else if (origin === 2) position = yield* this.endPosition();
    yield* this.moveTo(position);
    this.input.noteSeek();
    return formatPosition(position);
  }

  *size(): Task<number> {
    return yield* keepingPosition(this, seekInner(this, 0, 2));
  }

  readAt(offset: number, byteCount: number): Task<Uint8Array | null> {
    return this.readInnerAt(offset, byteCount);
  }

  /** The form that a mark has picked, if that is known. */
  protected get form(): Form | null {
    return this.readMarks.form;
  }

  protected get isWriting(): boolean {
    return false;
  }

  /** Finishes the output, so that the stream can be read or moved. */
  protected *endWrite(): Task<void> {}

  protected forgetMarks(): void {
    this.#readMarks = null;
  }

  protected get readNewline(): Newline {
    return this.settings.newline;
  }

  protected *beginRead(): Task<void> {
    this.assertReadable();
    if (this.knownSettings === null) this.adopt(this.settings);
    if (this.isWriting && this.canSeek) yield* this.endWrite();
    yield* this.input.begin();
  }

  protected seekingLines(plan: LinePlan<string>): LineSource<string> {
    assertSplittable(this.settings.encoding.unmarked.codec, this.label);
    return seekingLines(this, plan, () => this.#lineFormat(plan));
  }

  protected override *handBack(): Task<boolean> {
    const isWhole = this.input.locate().skip === 0;
    return (isWhole || this.sharesSource) && (yield* this.returnToInner(this.input.readAhead(), this.canSeek));
  }

  protected release(): void {
    this.input.release();
  }

  protected adopt(settings: TextSettings): TextSettings {
    if (settings.newline !== this.knownSettings?.newline) this.reader.setNewline(settings.newline);
    this.knownSettings = settings;
    return settings;
  }

  /** Before the stream first moves, notes where this layer began, because its mark may be there. */
  protected *pinOrigin(): Task<void> {
    const marks = this.readMarks;
    if (marks.matter && marks.offset === null) marks.offset = yield* tellInner(this);
  }

  protected *position(): Task<Position> {
    const position = this.input.locate();
    // With nothing read ahead, the binary stream knows best: its user may have moved it.
    if (position.offset === this.input.fetchedOffset) position.offset = yield* tellInner(this);
    return position;
  }

  protected *endPosition(): Task<Position> {
    return { offset: yield* seekInner(this, 0, 2), state: 0, skip: 0 };
  }

  protected *moveTo(position: Position): Task<void> {
    yield* seekInner(this, position.offset, 0);
    this.input.restart(position);
  }

  *#lineFormat(plan: LinePlan<string>): Task<LineFormat<string>> {
    const marks = this.readMarks;
    yield* this.endWrite();
    yield* this.pinOrigin();
    yield* marks.lookFurther();
    const form = marks.form ?? marks.encoding.written;
    marks.assertDecodable(form, (yield* this.readInnerAt(0, HEAD_BYTES)) ?? NO_BYTES, 0);
    const floor = form.mark.length > 0 ? (marks.offset ?? 0) + form.mark.length : 0;
    return textLineFormat(this, form.codec, this, plan, floor);
  }
}
