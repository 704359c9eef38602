import type { Encoding, EncodingFinder } from "../../codecs/encoding.js";
import type { Handler } from "../../codecs/handlers.js";
import { UnsupportedOperation } from "../../errors.js";
import { isExiting } from "../../host/cleanup.js";
import { asCount, asOptions, asText } from "../../support/arguments.js";
import { NO_BYTES } from "../../support/bytes.js";
import { countCodePoints } from "../../support/code-points.js";
import { type Gate, newGate } from "../capabilities.js";
import type { LinePlan, LineSource } from "../line-source.js";
import type { LineFormat, SeekableBytes } from "../lines/line-format.js";
import { seekingLines } from "../lines/range-lines.js";
import { asWhence } from "../messages.js";
import { asByteStream } from "../stream-kind.js";
import { ask, type Task } from "../task.js";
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
import { finalState } from "./final-state.js";
import { Marks } from "./marks.js";
import { isUniversal } from "./newlines.js";
import { formatPosition, type Position, parsePosition } from "./position.js";
import { TextEngine } from "./text-engine.js";
import { TextInput } from "./text-input.js";
import { assertSplittable, textLineFormat } from "./text-line-format.js";
import { TextOutput } from "./text-output.js";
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
  /** Whether a write may be called while a read waits. */
  overlapsCalls?: boolean;
}

const WRAPPER_OPTIONS = [...TEXT_OPTIONS, "closeInner", "maxLineLength"];

/**
 * Text over a binary stream. On a seekable stream, reading and writing share one position, and only one side holds
 * anything at a time. On any other, the two sides never touch.
 */
export class WrapperEngine extends TextEngine implements SeekableBytes {
  override readonly writeGate: Gate;
  protected readonly reader: TextReader<DecodedRun>;
  readonly #input: TextInput;
  readonly #output: TextOutput;
  readonly #extras: WrapperExtras;
  readonly #findEncoding: EncodingFinder;
  #settings: TextSettings | null = null;
  #readMarks: Marks | null = null;
  #writeMarks: Marks | null = null;

  constructor(buffer: AsyncByteStream, given: WrapperOptions | undefined, context: WrapperContext) {
    const { owner, findEncoding, overlapsCalls } = context;
    const options = asOptions(given, WRAPPER_OPTIONS, owner);
    super(asByteStream(buffer, "the buffer"), options);
    this.writeGate = overlapsCalls && this.canRead && this.canWrite && !this.canSeek ? newGate() : this.gate;
    this.#extras = options[EXTRAS] ?? {};
    this.#findEncoding = findEncoding;
    this.#input = new TextInput(this);
    this.#output = new TextOutput(this);
    this.reader = this.#input.reader;
    if (!this.#extras.deferred) this.#adopt(initialSettings(options, findEncoding, this.#extras.defaultEncoding));
  }

  get settings(): TextSettings {
    return this.#settings ?? this.#adopt(resolveSettings(this.#extras.deferred?.() ?? {}, this.#findEncoding));
  }

  get handler(): Handler {
    return this.settings.handler;
  }

  get lineEnd(): string {
    return this.settings.lineEnd;
  }

  get readMarks(): Marks {
    this.#readMarks ??= new Marks(this, this.settings.encoding);
    return this.#readMarks;
  }

  override get mode(): string | undefined {
    return this.#extras.mode ?? super.mode;
  }

  get encoding(): string {
    const { encodingName, encoding } = this.settings;
    return encodingName ?? (this.readMarks.form ?? this.#writeMarks?.form ?? encoding).name;
  }

  /** Whether `detectEncoding` could tell more than `encoding` does now. */
  get isEncodingUnknown(): boolean {
    return this.settings.encodingName === null && this.readMarks.form === null && this.isIdle && this.canSeek;
  }

  get newlines(): NewlinesSeen {
    return isUniversal(this.settings.newline) ? this.reader.tally.seen : null;
  }

  override get holdsOutput(): boolean {
    return this.#output.holdsOutput;
  }

  /** Whether flushing the layers below could leave output behind, so that this one needs a cleanup of its own. */
  get mayHoldOutput(): boolean {
    if (!this.canWrite) return false;
    const codec = this.#settings?.encoding.written.codec;
    return !codec || !this.#output.buffer || codec.stateful === true || codec.holdsText === true;
  }

  /** Looks at the mark. What is wrong with the file is left for a read or a write to report. */
  *detectEncoding(): Task<void> {
    try {
      yield* this.#pinOrigin();
      yield* this.readMarks.look();
    } catch {}
  }

  override lines(options: LineOptions | undefined): LineSource<string> {
    const source = super.lines(options);
    if (String(options?.delimiter).includes("\0")) this.readMarks.rejectsUnmarkedUtf16 = false;
    return source;
  }

  tryWrite(text: unknown): number | undefined {
    const settings = this.#settings;
    if (typeof text !== "string" || settings === null || this.writeGate.busy || this.status !== "open")
      return undefined;
    return settings.lineBuffering && hasLineEnd(text) ? undefined : this.#output.tryWrite(text, settings.lineEnd);
  }

  *write(data: unknown): Task<number> {
    const text = asText(data, "the text");
    this.assertWritable();
    if (!this.#output.isActive) yield* this.#beginWrite();
    // Another appender must see the mark, or it would write one too.
    const now =
      isExiting() || (this.#output.owesMark && this.appends) || (this.settings.lineBuffering && hasLineEnd(text));
    const isOut = yield* this.#output.write(text, now, isExiting());
    const count = countCodePoints(text);
    try {
      if (now && isOut) yield (port) => port.flush();
    } catch (error) {
      // The text has been taken, and the caller must learn that: from the error, or else by success.
      if (!(yield* ask((port) => port.signal?.aborted)))
        throw Object.assign(error as object, { charactersWritten: count });
    }
    return count;
  }

  tryTell(): TextPosition | undefined {
    if (!this.isIdle || !this.canSeek) return undefined;
    const { run, index, text } = this.reader;
    if (run.narrowOffset >= 0 && index < text.length) return run.narrowOffset + index;
    const position = this.#input.locate();
    return position.offset < this.#input.fetchedOffset ? formatPosition(position) : undefined;
  }

  *tell(): Task<TextPosition> {
    if (!this.opened().#output.buffer?.countsOutput) this.assertSeekable();
    return formatPosition(yield* this.#position());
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
    const isOwnPosition =
      position.skip > 0 && this.#output.isActive && target === formatPosition(yield* this.#position());
    yield* this.#pinOrigin();
    yield* this.#endWrite();
    if (origin === 1 || isOwnPosition) position = yield* this.#position();
    else if (origin === 2) position = yield* this.#endPosition();
    yield* this.#moveTo(position);
    this.#input.noteSeek();
    return formatPosition(position);
  }

  *truncate(size: unknown): Task<number> {
    const cut = size === undefined || size === null ? null : parsePosition(size);
    this.assertWritable();
    this.assertSeekable();
    yield* this.#endWrite();
    const here = yield* this.#position();
    yield* this.#moveTo(here);
    const { offset } = cut ?? here;
    yield (port) => port.invoke("truncate", [offset]);
    return offset;
  }

  *reconfigure(given: TextOptions | undefined): Task<void> {
    const options = asOptions(given, TEXT_OPTIONS, "reconfigure()");
    const old = this.opened().settings;
    const settings = resolveSettings(options, this.#findEncoding, old);
    const isNewEncoding = settings.encoding !== old.encoding;
    const wasWriting = this.#output.isActive && this.canSeek;
    const { state, skip } = this.#input.locate();
    if (isNewEncoding && !wasWriting && (state !== 0 || skip !== 0)) {
      throw new UnsupportedOperation(
        `cannot change the encoding of ${this.label} in the middle of a shift or a replacement: read on until tell() is a number`,
      );
    }
    yield* this.flush(true);
    if (isNewEncoding) yield* this.#endWrite();
    const here = this.#input.locate();
    this.#adopt(settings);
    if (isNewEncoding) {
      this.#input.restart({ ...here, state: 0 }, this.#input.readAhead());
      this.#output.state = 0;
      this.#readMarks = this.#writeMarks = null;
      if (here.offset < this.#input.fetchedOffset) this.readMarks.offset = here.offset;
    } else if (settings.handler !== old.handler && here.skip === 0) {
      this.#input.restart(here, this.#input.readAhead());
    }
  }

  *size(): Task<number> {
    return yield* keepingPosition(this, seekInner(this, 0, 2));
  }

  readAt(offset: number, byteCount: number): Task<Uint8Array | null> {
    return this.readInnerAt(offset, byteCount);
  }

  protected get readNewline(): Newline {
    return this.settings.newline;
  }

  protected *beginRead(): Task<void> {
    this.assertReadable();
    if (this.#settings === null) this.#adopt(this.settings);
    if (this.#output.isActive && this.canSeek) yield* this.#endWrite();
    yield* this.#input.begin();
  }

  protected seekingLines(plan: LinePlan<string>): LineSource<string> {
    assertSplittable(this.settings.encoding.unmarked.codec, this.label);
    return seekingLines(this, plan, () => this.#lineFormat(plan));
  }

  protected override drain(final: boolean): Task<void> {
    return this.#output.drain(final);
  }

  protected override *handBack(): Task<boolean> {
    const isWhole = this.#input.locate().skip === 0;
    return (isWhole || this.sharesSource) && (yield* this.returnToInner(this.#input.readAhead(), this.canSeek));
  }

  protected release(): void {
    this.#input.release();
    this.#output.end();
  }

  #adopt(settings: TextSettings): TextSettings {
    if (settings.newline !== this.#settings?.newline) this.reader.setNewline(settings.newline);
    this.#settings = settings;
    return settings;
  }

  /** Before the stream first moves, notes where this layer began, because its mark may be there. */
  *#pinOrigin(): Task<void> {
    const marks = this.readMarks;
    if (marks.matter && marks.offset === null) marks.offset = yield* tellInner(this);
  }

  *#position(): Task<Position> {
    const output = this.#output;
    if (output.isActive) {
      return { offset: (yield* tellInner(this)) + output.queuedBytes, state: output.state, skip: output.held.length };
    }
    const position = this.#input.locate();
    // With nothing read ahead, the binary stream knows best: its user may have moved it.
    if (position.offset === this.#input.fetchedOffset) position.offset = yield* tellInner(this);
    return position;
  }

  /** A file may end inside a shift, and only decoding all of it can tell. */
  *#endPosition(): Task<Position> {
    const { codec } = this.settings.encoding.unmarked;
    const state = codec.stateful && this.canRead ? yield* keepingPosition(this, finalState(this, codec)) : 0;
    return { offset: yield* seekInner(this, 0, 2), state, skip: 0 };
  }

  *#moveTo(position: Position): Task<void> {
    yield* seekInner(this, position.offset, 0);
    this.#input.restart(position);
  }

  *#beginWrite(): Task<void> {
    const start = this.canSeek ? yield* this.#claimPosition() : null;
    this.#writeMarks ??= start ? this.readMarks : new Marks(this, this.settings.encoding);
    const marks = this.#writeMarks;
    // Where there is nothing to read, or all is to be replaced, no old mark has a say.
    if (start === null ? this.appends : start.offset > 0 || this.canRead) yield* marks.look();
    const found = marks.form;
    const isAtMark = start
      ? start.offset === (found?.mark.length ? marks.offset : 0)
      : !found && !this.#output.hasWritten;
    const form = found && (found.mark.length > 0 || !isAtMark) ? found : marks.encoding.written;
    marks.form = form;
    if (isAtMark && start) marks.offset = start.offset;
    this.#output.begin(form.codec, start?.state ?? this.#output.state, isAtMark ? form.mark : NO_BYTES);
  }

  /** Moves the binary stream to where the next write belongs, and gives that place. */
  *#claimPosition(): Task<Position> {
    yield* this.#pinOrigin();
    if (this.appends) {
      const end = yield* this.#endPosition();
      this.#input.restart(end);
      return end;
    }
    if (this.canRead) yield* this.#input.begin();
    const here = yield* this.#position();
    if (here.skip > 0) {
      throw new UnsupportedOperation(
        `cannot write to ${this.label} between characters that share their bytes: read on, or seek to another position`,
      );
    }
    if (this.#input.locate().offset < this.#input.fetchedOffset) yield* seekInner(this, here.offset, 0);
    this.#input.restart(here);
    return here;
  }

  *#endWrite(): Task<void> {
    const output = this.#output;
    if (!output.isActive) return;
    yield* output.drain(true);
    if (this.canSeek) this.#input.restart({ offset: yield* tellInner(this), state: output.state, skip: 0 });
    output.end();
  }

  *#lineFormat(plan: LinePlan<string>): Task<LineFormat<string>> {
    const marks = this.readMarks;
    yield* this.#endWrite();
    yield* this.#pinOrigin();
    yield* marks.look();
    const form = marks.form ?? marks.encoding.written;
    marks.assertDecodable(form, (yield* this.readInnerAt(0, 4)) ?? NO_BYTES, 0);
    const floor = form.mark.length > 0 ? (marks.offset ?? 0) + form.mark.length : 0;
    return textLineFormat(this, form.codec, this, plan, floor);
  }
}

function hasLineEnd(text: string): boolean {
  return text.includes("\n") || text.includes("\r");
}
