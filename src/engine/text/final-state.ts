import type { Codec } from "../../codecs/codec.js";
import { PIECE_BYTES, PieceDecoder } from "../../codecs/decoder.js";
import { findHandler } from "../../codecs/handlers.js";
import { ByteQueue } from "../../support/byte-queue.js";
import type { Task } from "../task.js";
import { type Labelled, readSome, seekInner } from "../transfer.js";

/** The state of `codec` after the whole of the stream under `layer`. */
export function* finalState(layer: Labelled, codec: Codec): Task<number> {
  const decoder = new PieceDecoder(layer.label);
  const ignore = findHandler("ignore");
  const bytes = new ByteQueue();
  let state = 0;
  yield* seekInner(layer, 0, 0);
  for (;;) {
    const piece = decoder.next(codec, ignore, bytes.view(), state, 0, false);
    if (piece !== null) {
      bytes.start += piece.byteCount;
      state = piece.state;
    } else {
      const count = yield* readSome(layer, bytes.room(PIECE_BYTES));
      if (count === 0) return state;
      bytes.end += count;
    }
  }
}
