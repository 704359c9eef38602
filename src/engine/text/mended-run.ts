import type { Codec } from "../../codecs/codec.js";
import { type Piece, PieceDecoder } from "../../codecs/decoder.js";
import { DecodedRun } from "./decoded-run.js";
import type { Position } from "./position.js";

/** Text with many replacements in it. To find a position, it decodes its bytes again, one fault at a time. */
export class MendedRun extends DecodedRun {
  readonly #start: number;
  readonly #partAt: (byteIndex: number) => DecodedRun;
  /** The part in which the last answer lay, the units before it, and the bytes up to its end. */
  #known: { part: DecodedRun; units: number; bytes: number } | null = null;

  constructor(codec: Codec, piece: Piece, source: Uint8Array, offset: number) {
    super(codec, piece, source, offset, 0);
    const [decoder, stepwise] = [new PieceDecoder(""), { decode: piece.mendedBy?.decode }];
    this.#start = offset;
    this.#partAt = (byteIndex) => {
      const rest = (this.bytes as Uint8Array).subarray(byteIndex);
      const part = decoder.next(codec, stepwise, rest, 0, offset + byteIndex, true) as Piece;
      return new DecodedRun(codec, part, rest, offset + byteIndex, 0);
    };
  }

  override locate(index: number): Position {
    if (this.#known === null || index <= this.#known.units) {
      this.#known = { part: DecodedRun.empty(this.#start, 0), units: 0, bytes: 0 };
    }
    const known = this.#known;
    while (index > known.units + known.part.text.length) {
      known.units += known.part.text.length;
      known.part = this.#partAt(known.bytes);
      known.bytes += known.part.byteCount;
    }
    return known.part.locate(index - known.units);
  }
}
