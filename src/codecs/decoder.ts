import type { Codec } from "./codec.js";
import { type BadBytes, decodeError, type Handler } from "./handlers.js";

/** A stretch of text and the bytes it came from: all valid, or one handler's replacement, or mended. */
export interface Piece {
  text: string;
  byteCount: number;
  /** The codec state after it. */
  state: number;
  replaced: boolean;
  /** Set where it holds valid text and any number of this handler's replacements. */
  mendedBy?: Handler;
}

/**
 * Bytes decoded in one step. It bounds what a kept slice of the text pins in memory. A piece is alive at many young
 * collections, so larger ones make V8 grow its young generation out of the cache, and measured slower.
 */
export const PIECE_BYTES = 32768;
const BYTES_AFTER_FAULT = 64;

/** Cuts bytes into pieces, and calls the error handler once for each fault, only when its piece is asked for. */
export class PieceDecoder {
  readonly #label: string;
  /** Native decoders check all they are given, so damaged input stays linear only if they get less after a fault. */
  #span = PIECE_BYTES;

  constructor(label: string) {
    this.#label = label;
  }

  /** Whether a fault has been met lately, so that more may follow. */
  get isInDamage(): boolean {
    return this.#span < PIECE_BYTES;
  }

  /** The piece at the start of `bytes`, which lie at `offset` in the stream; `null` if that takes more bytes. */
  next(codec: Codec, handler: Handler, bytes: Uint8Array, state: number, offset: number, final: boolean): Piece | null {
    if (this.isInDamage && handler.mending && codec.mend) {
      const { text, byteCount, hadFault } = codec.mend(bytes.subarray(0, PIECE_BYTES), handler.mending);
      if (!hadFault) this.#span = PIECE_BYTES;
      if (byteCount > 0) return { text, byteCount, state, replaced: true, mendedBy: handler };
    }
    for (let span = this.#span; ; span *= 2) {
      const isAll = span >= bytes.length;
      const decoded = codec.decode(isAll ? bytes : bytes.subarray(0, span), state, final && isAll);
      const { text, byteCount, fault } = decoded;
      this.#span = fault ? BYTES_AFTER_FAULT : Math.min(span * 4, PIECE_BYTES);
      if (byteCount > 0) return { text, byteCount, state: decoded.state, replaced: false };
      if (fault) {
        const { reason } = fault;
        const bad: BadBytes = { codec, input: bytes, byteCount: fault.byteCount, offset, reason, label: this.#label };
        const repair = handler.decode?.(bad);
        if (!repair) throw decodeError(bad);
        const replacement = (fault.salvaged ?? "") + repair[0];
        return { text: replacement, byteCount: repair[1], state: fault.state ?? decoded.state, replaced: true };
      }
      if (isAll) return null;
    }
  }
}
