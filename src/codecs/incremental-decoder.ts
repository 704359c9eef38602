import { MAX_STRING_LENGTH } from "#native";
import { LimitError, ValueError } from "../errors.js";
import { asBoolean, asBytes, asCount, type BytesLike, wrongType } from "../support/arguments.js";
import { allocate, NO_BYTES } from "../support/bytes.js";
import { PieceDecoder } from "./decoder.js";
import { detectForm, type Encoding, type Form } from "./encoding.js";
import { decodeError } from "./handlers.js";
import { HANDLER, Handling } from "./handling.js";
import { byteOrderAdvice } from "./wide-text.js";

/** Decodes a stream of bytes that arrives in chunks. The text does not depend on where the chunks end. */
export interface IncrementalDecoder {
  /** The name of the error handler. It may be assigned between calls. */
  errors?: string;
  /**
   * The text of `bytes`, but for an unfinished character, which waits for the next call. Pass `final` with the last
   * chunk. A call that throws consumes nothing, and error offsets count from the start of the stream.
   */
  decode(bytes: BytesLike, final?: boolean): string;
  /** Starts a new stream. */
  reset(): void;
  /** The bytes that wait, and a number for all else that the decoder knows. */
  getstate(): [pending: Uint8Array, state: number];
  /** Goes back to a result of `getstate`. Error offsets go on counting all the bytes that were passed in. */
  setstate(state: readonly [pending: BytesLike, state: number]): void;
}

const LABEL = "the input";

function concatenate(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const both = allocate(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/**
 * The codecs after a mark have no state, so for a marked encoding the number is the index of the form, or their count
 * before the start. Where text without a mark has another codec, its states follow.
 */
export class ChunkDecoder extends Handling implements IncrementalDecoder {
  readonly #encoding: Encoding;
  readonly #pieces = new PieceDecoder(LABEL);
  /** `null` until the start of the stream has been seen. */
  #form: Form | null = null;
  #state = 0;
  #pending = NO_BYTES;
  #receivedCount = 0;

  constructor(encoding: Encoding, errors: string) {
    super(errors);
    this.#encoding = encoding;
  }

  decode(bytes: BytesLike, final?: boolean): string {
    const chunk = asBytes(bytes, "bytes");
    const isFinal = asBoolean(final, "final", false);
    const input = concatenate(this.#pending, chunk);
    const offset = Math.max(this.#receivedCount - this.#pending.length, 0);
    const form = this.#form ?? this.#detect(input, offset, isFinal);
    let index = this.#form || !form ? 0 : form.mark.length;
    let state = this.#state;
    let text = "";
    while (form && index < input.length) {
      const piece = this.#pieces.next(form.codec, this[HANDLER], input.subarray(index), state, offset + index, isFinal);
      if (!piece) break;
      if (text.length + piece.text.length > MAX_STRING_LENGTH) {
        throw new LimitError(`the text of ${input.length} bytes is too long for one string: decode it in pieces`);
      }
      text += piece.text;
      index += piece.byteCount;
      state = piece.state;
    }
    this.#form = form;
    this.#state = state;
    this.#pending = index < input.length ? new Uint8Array(input.subarray(index)) : NO_BYTES;
    this.#receivedCount = offset + input.length;
    return text;
  }

  #detect(input: Uint8Array, offset: number, final: boolean): Form | null {
    const form = input.length > 0 ? detectForm(this.#encoding, input, final) : null;
    if (!this.#encoding.needsMark || form !== this.#encoding.unmarked) return form;
    const { codec } = form;
    const byteCount = codec.unitSize as number;
    if (input.length < byteCount && !final) return null;
    const bad = { codec: { ...codec, name: form.name }, input, byteCount, offset, label: LABEL };
    throw decodeError({ ...bad, reason: "no byte-order mark" }, byteOrderAdvice(input));
  }

  reset(): void {
    this.#form = null;
    this.#pending = NO_BYTES;
    this.#state = this.#receivedCount = 0;
  }

  getstate(): [Uint8Array, number] {
    const { marked } = this.#encoding;
    const formIndex = this.#form ? marked.findIndex((form) => form.codec === this.#form?.codec) : marked.length;
    const number = marked.length === 0 ? this.#state : formIndex >= 0 ? formIndex : marked.length + 1 + this.#state;
    return [this.#pending.slice(), number];
  }

  setstate(state: readonly [BytesLike, number]): void {
    if (!Array.isArray(state)) throw wrongType("state", "a result of getstate()", state);
    const pending = new Uint8Array(asBytes(state[0], "state[0]"));
    const number = asCount(state[1], "state[1]");
    const { marked, unmarked, name } = this.#encoding;
    const codecState = marked.length === 0 ? number : number - marked.length - 1;
    if (codecState >= 0 && marked.some((form) => form.codec === unmarked.codec))
      throw new ValueError(`${number} is not a state of ${name}`);
    this.#form = codecState >= 0 ? unmarked : (marked[number] ?? null);
    this.#state = Math.max(codecState, 0);
    this.#pending = pending;
  }
}
