import { NewlineTally, toLineFeeds } from "../engine/text/newlines.js";
import type { NewlinesSeen } from "../engine/types.js";
import { asBoolean, asCount, asText, type BytesLike, wrongType } from "../support/arguments.js";

/** The decoder under an {@link IncrementalNewlineDecoder}. */
export interface InnerDecoder {
  decode(bytes: BytesLike, final: boolean): string;
  getstate?(): [Uint8Array, number];
  setstate?(state: [Uint8Array, number]): void;
  reset?(): void;
}

/** Applies universal newlines to text that arrives in pieces. A CRLF always comes out in one piece. */
export class IncrementalNewlineDecoder {
  readonly #decoder: InnerDecoder | null;
  readonly #translates: boolean;
  #tally = new NewlineTally();
  #holdsCr = false;

  /** With a `decoder` it takes bytes, and otherwise text. With `translate`, each line end becomes `"\n"`. */
  constructor(decoder: InnerDecoder | null, translate: boolean) {
    if (decoder !== null && typeof decoder?.decode !== "function")
      throw wrongType("the decoder", "a decoder or null", decoder);
    this.#decoder = decoder;
    this.#translates = asBoolean(translate, "translate", false);
  }

  /** The kinds of line end returned so far. */
  get newlines(): NewlinesSeen {
    return this.#tally.seen;
  }

  /** The text for the next piece. Unless `final`, a last CR is kept for the next call. */
  decode(input: string | BytesLike, final = false): string {
    const decoded = asText(
      this.#decoder ? this.#decoder.decode(input as BytesLike, final) : input,
      "the decoded input",
    );
    const whole = this.#holdsCr ? `\r${decoded}` : decoded;
    this.#holdsCr = !final && whole.endsWith("\r");
    const text = this.#holdsCr ? whole.slice(0, -1) : whole;
    this.#tally.note(text);
    this.#tally.interrupt();
    return this.#translates ? toLineFeeds(text) : text;
  }

  /** The bytes held back, and a number for the rest of the state. */
  getstate(): [Uint8Array, number] {
    const [bytes, flags] = this.#decoder?.getstate?.() ?? [new Uint8Array(0), 0];
    return [bytes, flags * 2 + Number(this.#holdsCr)];
  }

  /** Goes back to a state from `getstate`. */
  setstate([bytes, flags]: [Uint8Array, number]): void {
    this.#decoder?.setstate?.([bytes, Math.floor(asCount(flags, "the state") / 2)]);
    this.#holdsCr = asCount(flags, "the state") % 2 === 1;
  }

  /** Forgets all that has been seen. */
  reset(): void {
    this.#tally = new NewlineTally();
    this.#holdsCr = false;
    this.#decoder?.reset?.();
  }
}
