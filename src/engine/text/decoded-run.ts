import type { Codec, Decoded } from "../../codecs/codec.js";
import type { Piece } from "../../codecs/decoder.js";
import type { ByteQueue } from "../../support/byte-queue.js";
import { NO_BYTES } from "../../support/bytes.js";
import type { Position } from "./position.js";
import type { Run } from "./text-scan.js";

/** Decoded text that knows where its bytes lie. Positions are worked out only when asked for. */
export class DecodedRun implements Run {
  readonly text: string;
  next: this | null = null;
  /** The offset of the first byte if each unit is one byte, so that a position is a sum; otherwise -1. */
  readonly narrowOffset: number;
  readonly #codec: Codec | null;
  readonly #offset: number;
  readonly #state: number;
  readonly #piece: Piece;
  /** `null` where encoding the text gives them back. */
  protected readonly bytes: Uint8Array | null;
  /** The last answer of `locate`, from which the next goes on. */
  #knownUnits = 0;
  #knownBytes = 0;
  #knownState: number;

  /** `source` begins with the bytes of `piece`, which were decoded from `state` and lie at `offset`. */
  constructor(codec: Codec | null, piece: Piece, source: Uint8Array, offset: number, state: number) {
    this.text = piece.text;
    this.#codec = codec;
    this.#offset = offset;
    this.#state = this.#knownState = state;
    this.#piece = piece;
    this.bytes =
      codec?.byteLength && !piece.replaced ? null : piece.byteCount ? source.slice(0, piece.byteCount) : NO_BYTES;
    // No unit takes less than a byte, so if the whole is as long in bytes as in units, every part is too.
    this.narrowOffset = this.bytes === null && piece.byteCount === piece.text.length ? offset : -1;
  }

  /** A run that only marks a place. */
  static empty(offset: number, state: number): DecodedRun {
    return new DecodedRun(null, { text: "", byteCount: 0, state, replaced: true }, NO_BYTES, offset, state);
  }

  get byteCount(): number {
    return this.#piece.byteCount;
  }

  /** Whether the position after the last unit is sure to be the one after the last byte. */
  get endsWithItsText(): boolean {
    return this.bytes === null;
  }

  /** The earliest position that has `index` units of this run behind it. */
  locate(index: number): Position {
    if (index < this.#knownUnits) {
      this.#knownUnits = this.#knownBytes = 0;
      this.#knownState = this.#state;
    }
    const codec = this.#codec as Codec;
    if (this.#piece.replaced) {
      if (index === this.text.length) this.#knowAll();
    } else if (this.bytes !== null) {
      this.#decodeUpTo(codec, this.bytes, index);
    } else {
      this.#knownBytes +=
        this.narrowOffset >= 0
          ? index - this.#knownUnits
          : (codec.byteLength?.(this.text, this.#knownUnits, index) ?? 0);
      this.#knownUnits = index;
    }
    return { offset: this.#offset + this.#knownBytes, state: this.#knownState, skip: index - this.#knownUnits };
  }

  /** Appends the run's bytes from the position `locate(index)` on, or all of them if `index` is `null`. */
  appendBytesFrom(index: number | null, output: ByteQueue): void {
    if (this.bytes === null) this.#codec?.encode(this.text, index ?? 0, 0, true, output);
    else output.append(this.bytes.subarray(index === null ? 0 : this.locate(index).offset - this.#offset));
  }

  #knowAll(): void {
    this.#knownUnits = this.text.length;
    this.#knownBytes = this.#piece.byteCount;
    this.#knownState = this.#piece.state;
  }

  /** Decodes again, in steps that cannot pass `index`, since a byte rarely gives more than one unit. */
  #decodeUpTo(codec: Codec, bytes: Uint8Array, index: number): void {
    let isCareful = false;
    while (this.#knownUnits < index) {
      const wanted = index - this.#knownUnits;
      const rest = bytes.subarray(this.#knownBytes);
      let step: Decoded | null = isCareful ? null : codec.decode(rest.subarray(0, wanted), this.#knownState, false);
      if (step !== null && step.text.length > wanted) isCareful = true;
      if (step === null || isCareful || step.byteCount === 0) step = shortestStep(codec, rest, this.#knownState);
      if (step === null) {
        // The rest was decoded only because of what came after it, so it is one step.
        if (index === this.text.length) this.#knowAll();
        return;
      }
      if (step.text.length > wanted) return;
      this.#knownUnits += step.text.length;
      this.#knownBytes += step.byteCount;
      this.#knownState = step.state;
    }
  }
}

/** What the shortest prefix of `bytes` that decodes at all gives; `null` if there is none. */
function shortestStep(codec: Codec, bytes: Uint8Array, state: number): Decoded | null {
  let best: Decoded | null = null;
  let tooShort = 0;
  let enough = bytes.length + 1;
  while (tooShort + 1 < enough) {
    const length: number = best === null ? Math.min(tooShort * 2 + 1, bytes.length) : (tooShort + enough) >>> 1;
    const step = codec.decode(bytes.subarray(0, length), state, false);
    if (step.byteCount === 0) {
      tooShort = length;
    } else {
      best = step;
      enough = length;
    }
  }
  return best;
}
