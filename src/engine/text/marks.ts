import { defaultEncoding, detectForm, type Encoding, type Form } from "../../codecs/encoding.js";
import { decodeError } from "../../codecs/handlers.js";
import { NO_BYTES } from "../../support/bytes.js";
import type { StreamEngine } from "../stream-engine.js";
import type { Task } from "../task.js";
import { beginsWithPlainLine, guessUtf16, HEAD_BYTES } from "./unmarked-utf16.js";

/** Which form of an encoding one stream is in, and where its byte-order mark lies. */
export class Marks {
  readonly encoding: Encoding;
  /** `null` until some of the stream has been seen or written. */
  form: Form | null;
  /** Where a mark is expected: where this layer began, if there is one there, and otherwise at 0. */
  offset: number | null = null;
  /** Cleared for text whose records end in NUL, which can look just like UTF-16. */
  rejectsUnmarkedUtf16: boolean;
  readonly #engine: StreamEngine;

  constructor(engine: StreamEngine, encoding: Encoding) {
    this.#engine = engine;
    this.encoding = encoding;
    this.form = this.matter ? null : encoding.unmarked;
    this.rejectsUnmarkedUtf16 = encoding === defaultEncoding;
  }

  /** Whether the encoding has marks at all. */
  get matter(): boolean {
    return this.encoding.marked.length > 0;
  }

  /**
   * Decides from `head`, the bytes at `this.offset`. Gives `null` if only more bytes can tell, or if there is no mark
   * here and the start of the file has the say.
   */
  detect(head: Uint8Array, final: boolean): Form | null {
    const form = detectForm(this.encoding, head, final);
    if (form === null || head.length === 0) return null;
    if (form.mark.length === 0) {
      if (this.offset !== 0 && this.#engine.canSeek) {
        this.offset = 0;
        return null;
      }
      if (this.rejectsUnmarkedUtf16 && this.#engine.canSeek && !beginsWithPlainLine(head)) {
        if (!final && head.length < HEAD_BYTES) return null;
        this.#rejectUtf16(head);
      }
    }
    this.form = form;
    return form;
  }

  /** Decides by looking where the mark may be, without moving the stream. `form` stays `null` if nothing is there. */
  *look(): Task<void> {
    for (let tried = -1; this.form === null && tried !== this.offset; ) {
      tried = this.offset ?? 0;
      this.offset = tried;
      const head = (yield* this.#engine.readInnerAt(tried, HEAD_BYTES)) ?? NO_BYTES;
      if (head.length === 0) this.offset = 0;
      else this.detect(head, true);
    }
  }

  /** Throws if reading needs a mark that is not there. `input` is what was to be decoded, and lies at `offset`. */
  assertDecodable({ mark, codec }: Form, input: Uint8Array, offset: number): void {
    const { name, needsMark } = this.encoding;
    const byteCount = codec.unitSize ?? 1;
    if (!needsMark || mark.length > 0 || input.length < byteCount) return;
    const reason = "the stream does not start with a byte-order mark";
    throw decodeError(
      { codec: { ...codec, name }, input, byteCount, offset, reason, label: this.#engine.label },
      `Name the byte order: { encoding: "${name}-le" } or { encoding: "${name}-be" }`,
    );
  }

  #rejectUtf16(head: Uint8Array): void {
    const name = guessUtf16(head);
    if (name === null) return;
    const reason = "it looks like UTF-16 without a byte-order mark";
    throw decodeError(
      { codec: this.encoding.unmarked.codec, input: head, byteCount: 2, offset: 0, reason, label: this.#engine.label },
      `Pass { encoding: "${name}" }, or { encoding: "utf-8" } if the NUL bytes are meant`,
    );
  }
}
