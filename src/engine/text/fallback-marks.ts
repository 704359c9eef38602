import { PIECE_BYTES } from "../../codecs/decoder.js";
import type { Form } from "../../codecs/encoding.js";
import { decodeError } from "../../codecs/handlers.js";
import { firstNonAscii } from "../../codecs/units.js";
import { utf8 } from "../../codecs/utf8.js";
import { NO_BYTES } from "../../support/bytes.js";
import type { Task } from "../task.js";
import { Marks } from "./marks.js";
import { decompressionAdvice } from "./stream-advisor.js";

/**
 * The marks of a stream that may declare its charset. They also choose an encoding's `fallback`, where the first
 * character beyond ASCII is not UTF-8.
 */
export class FallbackMarks extends Marks {
  #isDecided = false;
  /** No character before this offset is beyond ASCII. */
  #asciiEnd = 0;
  #firstByte = 0;

  override get isSettled(): boolean {
    return super.isSettled && !this.#isOpen;
  }

  override detect(head: Uint8Array, final: boolean): Form | null {
    return this.form !== null && this.form === this.encoding.fallback ? this.form : super.detect(head, final);
  }

  override *settle(bytes: Uint8Array, offset: number, final: boolean): Task<boolean> {
    this.#refuseGzip(bytes, offset);
    if (!(yield* super.settle(bytes, offset, final))) return false;
    if (!this.#isOpen) return true;
    if (offset <= this.#asciiEnd || !this.engine.canSeek) this.#weigh(bytes, offset, final);
    else if (firstNonAscii(bytes) < bytes.length) yield* this.lookFurther();
    return true;
  }

  override *lookFurther(): Task<void> {
    yield* this.look();
    for (let final = false; this.#isOpen && !final; ) {
      const bytes = (yield* this.engine.readInnerAt(this.#asciiEnd, PIECE_BYTES)) ?? NO_BYTES;
      final = bytes.length < PIECE_BYTES;
      this.#weigh(bytes, this.#asciiEnd, final);
    }
  }

  get #isOpen(): boolean {
    return this.encoding.fallback !== undefined && !this.#isDecided && !this.form?.mark.length;
  }

  /** A body that is still compressed declares the charset of its content, and a code page would read it as text. */
  #refuseGzip(bytes: Uint8Array, offset: number): void {
    if (offset === 0) this.#firstByte = bytes[0];
    const { codec } = this.encoding.fallback ?? this.encoding.unmarked;
    if (codec === utf8 || this.#firstByte !== 0x1f || bytes[1 - offset] !== 0x8b) return;
    const input = bytes.subarray(1 - offset);
    throw decodeError(
      { codec, input, byteCount: 1, offset: 1, reason: "not text", label: this.engine.label },
      decompressionAdvice("gzip"),
    );
  }

  #weigh(bytes: Uint8Array, offset: number, final: boolean): void {
    const known = Math.max(this.#asciiEnd - offset, 0);
    const start = known + firstNonAscii(bytes.subarray(known));
    this.#asciiEnd = offset + start;
    const { byteCount, fault } = utf8.decode(bytes.subarray(start, start + 4), 0, final);
    if (byteCount === 0 && fault) this.form = this.encoding.fallback as Form;
    this.#isDecided = byteCount > 0 || fault !== null;
  }
}
