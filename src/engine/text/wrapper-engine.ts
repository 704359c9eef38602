import type { Form } from "../../codecs/encoding.js";
import { UnsupportedOperation } from "../../errors.js";
import { isExiting } from "../../host/cleanup.js";
import { asOptions, asText } from "../../support/arguments.js";
import { NO_BYTES } from "../../support/bytes.js";
import { countCodePoints } from "../../support/code-points.js";
import { type Gate, newGate } from "../capabilities.js";
import { ask, type Task } from "../task.js";
import { keepingPosition, seekInner, tellInner } from "../transfer.js";
import type { AsyncByteStream, TextOptions, TextPosition } from "../types.js";
import { DecodingEngine, type WrapperContext, type WrapperOptions } from "./decoding-engine.js";
import { finalState } from "./final-state.js";
import { Marks } from "./marks.js";
import type { Position } from "./position.js";
import { formatPosition, parsePosition } from "./position.js";
import { TextOutput } from "./text-output.js";
import { resolveSettings, TEXT_OPTIONS } from "./text-settings.js";

/**
 * Text over a binary stream. On a seekable stream, reading and writing share one position, and only one side holds
 * anything at a time. On any other, the two sides never touch.
 */
export class WrapperEngine extends DecodingEngine {
  override readonly writeGate: Gate;
  readonly #output: TextOutput;
  #writeMarks: Marks | null = null;

  constructor(buffer: AsyncByteStream, options: WrapperOptions | undefined, context: WrapperContext) {
    super(buffer, options, context);
    this.writeGate = context.overlapsCalls && this.canRead && this.canWrite && !this.canSeek ? newGate() : this.gate;
    this.#output = new TextOutput(this);
  }

  get lineEnd(): string {
    return this.settings.lineEnd;
  }

  override get holdsOutput(): boolean {
    return this.#output.holdsOutput;
  }

  /** Whether flushing the layers below could leave output behind, so that this one needs a cleanup of its own. */
  get mayHoldOutput(): boolean {
    if (!this.canWrite) return false;
    const codec = this.knownSettings?.encoding.written.codec;
    return !codec || !this.#output.buffer || codec.stateful === true || codec.holdsText === true;
  }

  override tryWrite(text: unknown): number | undefined {
    const settings = this.knownSettings;
    if (typeof text !== "string" || settings === null || this.writeGate.busy || this.status !== "open")
      return undefined;
    return settings.lineBuffering && hasLineEnd(text) ? undefined : this.#output.tryWrite(text, settings.lineEnd);
  }

  override *write(data: unknown): Task<number> {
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

  override *truncate(size: unknown): Task<number> {
    const cut = size === undefined || size === null ? null : parsePosition(size);
    this.assertWritable();
    this.assertSeekable();
    yield* this.endWrite();
    const here = yield* this.position();
    yield* this.moveTo(here);
    const { offset } = cut ?? here;
    yield (port) => port.invoke("truncate", [offset]);
    return offset;
  }

  *reconfigure(given: TextOptions | undefined): Task<void> {
    const options = asOptions(given, TEXT_OPTIONS, "reconfigure()");
    const old = this.opened().settings;
    const settings = resolveSettings(options, this.findEncoding, old);
    const isNewEncoding = settings.encoding !== old.encoding;
    const wasWriting = this.#output.isActive && this.canSeek;
    const { state, skip } = this.input.locate();
    if (isNewEncoding && !wasWriting && (state !== 0 || skip !== 0)) {
      throw new UnsupportedOperation(
        `cannot change the encoding of ${this.label} in the middle of a shift or a replacement: read on until tell() is a number`,
      );
    }
    yield* this.flush(true);
    if (isNewEncoding) yield* this.endWrite();
    const here = this.input.locate();
    this.adopt(settings);
    if (isNewEncoding) {
      this.input.restart({ ...here, state: 0 }, this.input.readAhead());
      this.#output.state = 0;
      this.forgetMarks();
      this.#writeMarks = null;
      if (here.offset < this.input.fetchedOffset) this.readMarks.offset = here.offset;
    } else if (settings.handler !== old.handler && here.skip === 0) {
      this.input.restart(here, this.input.readAhead());
    }
  }

  override *tell(): Task<TextPosition> {
    return this.opened().#output.buffer?.countsOutput ? formatPosition(yield* this.position()) : yield* super.tell();
  }

  protected override get form(): Form | null {
    return super.form ?? this.#writeMarks?.form ?? null;
  }

  protected override get isWriting(): boolean {
    return this.#output.isActive;
  }

  protected override drain(final: boolean): Task<void> {
    return this.#output.drain(final);
  }

  protected override release(): void {
    super.release();
    this.#output.end();
  }

  protected override *position(): Task<Position> {
    const output = this.#output;
    if (!output.isActive) return yield* super.position();
    return { offset: (yield* tellInner(this)) + output.queuedBytes, state: output.state, skip: output.held.length };
  }

  /** A file may end inside a shift, and only decoding all of it can tell. */
  protected override *endPosition(): Task<Position> {
    const { codec } = this.settings.encoding.unmarked;
    const state = codec.stateful && this.canRead ? yield* keepingPosition(this, finalState(this, codec)) : 0;
    return { ...(yield* super.endPosition()), state };
  }

  *#beginWrite(): Task<void> {
    const start = this.canSeek ? yield* this.#claimPosition() : null;
    this.#writeMarks ??= start ? this.readMarks : new Marks(this, this.settings.encoding);
    const marks = this.#writeMarks;
    // A look at the time of opening may be out of date: a log can be cut and begun again before our first write.
    if (start && this.appends && marks.matter && !this.#output.hasWritten) {
      marks.form = null;
      if (!this.canRead) marks.offset = 0;
    }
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
    yield* this.pinOrigin();
    if (this.appends) {
      const end = yield* this.endPosition();
      this.input.restart(end);
      return end;
    }
    if (this.canRead) yield* this.input.begin();
    const here = yield* this.position();
    if (here.skip > 0) {
      throw new UnsupportedOperation(
        `cannot write to ${this.label} between characters that share their bytes: read on, or seek to another position`,
      );
    }
    if (this.input.locate().offset < this.input.fetchedOffset) yield* seekInner(this, here.offset, 0);
    this.input.restart(here);
    return here;
  }

  protected override *endWrite(): Task<void> {
    const output = this.#output;
    if (!output.isActive) return;
    yield* output.drain(true);
    if (this.canSeek) this.input.restart({ offset: yield* tellInner(this), state: output.state, skip: 0 });
    output.end();
  }
}

function hasLineEnd(text: string): boolean {
  return text.includes("\n") || text.includes("\r");
}
