import { detectForm, type Encoding, type Form } from "../../codecs/encoding.js";
import { decodeError } from "../../codecs/handlers.js";
import { beginsWithPlainLine, byteOrderAdvice, guessWide, HEAD_BYTES, SUSPECT } from "../../codecs/wide-text.js";
import { concatBytes, NO_BYTES } from "../../support/bytes.js";
import type { StreamEngine } from "../stream-engine.js";
import { immediately, type Task } from "../task.js";

/** Which form of an encoding one stream is in, and where its byte-order mark lies. */
export class Marks {
  readonly encoding: Encoding;
  /** `null` until some of the stream has been seen or written. */
  form: Form | null;
  /** Where a mark is expected: where this layer began, if there is one there, and otherwise at 0. */
  offset: number | null = null;
  /** Set while the stream may turn out to be wide text. Cleared for records that end in NUL, which can look like it. */
  rejectsUnmarkedUtf16: boolean;
  protected readonly engine: StreamEngine;
  /** The first bytes, as far as they have been seen. */
  #head = NO_BYTES;

  constructor(engine: StreamEngine, encoding: Encoding) {
    this.engine = engine;
    this.encoding = encoding;
    this.form = this.matter ? null : encoding.unmarked;
    this.rejectsUnmarkedUtf16 = encoding.isAssumed === true;
  }

  /** Whether the encoding has marks at all. */
  get matter(): boolean {
    return this.encoding.marked.length > 0;
  }

  /** Whether later bytes have no say in the form. Until then, `settle` must see all bytes before they are decoded. */
  get isSettled(): boolean {
    return !this.rejectsUnmarkedUtf16;
  }

  /**
   * Decides from `head`, the bytes at `this.offset`. Gives `null` if only more bytes can tell, or if there is no mark
   * here and the start of the file has the say.
   */
  detect(head: Uint8Array, final: boolean): Form | null {
    const form = detectForm(this.encoding, head, final);
    if (form === null || head.length === 0) return null;
    if (form.mark.length > 0) {
      this.rejectsUnmarkedUtf16 = false;
    } else if (this.offset !== 0 && this.engine.canSeek) {
      this.offset = 0;
      return null;
    } else if (!this.#admits(head, this.offset ?? 0, final)) {
      return null;
    }
    this.form = form;
    return form;
  }

  /** Decides by looking where the mark may be, without moving the stream. `form` stays `null` if nothing is there. */
  *look(): Task<void> {
    for (let tried = -1; this.form === null && tried !== this.offset; ) {
      tried = this.offset ?? 0;
      this.offset = tried;
      const head = (yield* this.engine.readInnerAt(tried, HEAD_BYTES)) ?? NO_BYTES;
      if (head.length === 0) this.offset = 0;
      else this.detect(head, true);
    }
  }

  /** Learns what it can from `bytes`, which lie at `offset`, and tells whether they may be decoded now. */
  settle(bytes: Uint8Array, offset: number, final: boolean): Task<boolean> {
    return immediately(() => this.#admits(bytes, offset, final));
  }

  /** Like `look`, for a reader that will not call `settle`. */
  lookFurther(): Task<void> {
    return this.look();
  }

  /** Throws if reading needs a mark that is not there. `input` is what was to be decoded, and lies at `offset`. */
  assertDecodable({ mark, codec }: Form, input: Uint8Array, offset: number): void {
    const { name, needsMark } = this.encoding;
    const byteCount = codec.unitSize ?? 1;
    if (!needsMark || mark.length > 0 || input.length < byteCount) return;
    const reason = "the stream does not start with a byte-order mark";
    throw decodeError(
      { codec: { ...codec, name }, input, byteCount, offset, reason, label: this.engine.label },
      byteOrderAdvice(input),
    );
  }

  /** Throws for wide text, and holds back only what looks like it, so that a prompt or a short line comes at once. */
  #admits(bytes: Uint8Array, offset: number, final: boolean): boolean {
    const start = this.offset ?? 0;
    const index = offset - start;
    // A reader that has sought past the head has had `look` judge it.
    if (index < 0 || index > this.#head.length) this.rejectsUnmarkedUtf16 = false;
    if (!this.rejectsUnmarkedUtf16) return true;
    const fresh = bytes.subarray(0, HEAD_BYTES - index);
    const head = index === 0 ? fresh : concatBytes([this.#head.subarray(0, index), fresh]);
    const isFull = head.length === HEAD_BYTES;
    const isPlain = beginsWithPlainLine(head);
    const name = isPlain ? null : guessWide(head, final || isFull);
    if (!isPlain) this.#head = new Uint8Array(head);
    if (name === SUSPECT) return false;
    if (name === null) {
      this.rejectsUnmarkedUtf16 = !isFull && !isPlain;
      return true;
    }
    const { codec } = this.encoding.unmarked;
    const reason = `it looks like ${name.slice(0, 6).toUpperCase()} without a byte-order mark`;
    throw decodeError(
      { codec, input: head, byteCount: 2, offset: start, reason, label: this.engine.label },
      `Pass { encoding: "${name}" }, or { encoding: "${codec.name}" } if the NUL bytes are meant`,
    );
  }
}
