import type { ByteQueue } from "../support/byte-queue.js";
import type { Codec, Encoded } from "./codec.js";
import { type BadText, encodeError, type Handler } from "./handlers.js";

/**
 * Like {@link Codec.encode} from the start of `text`, but `handler` repairs the faults.
 * If it throws, `output` may have grown: the caller cuts it back.
 */
export function encodeText(
  codec: Codec,
  handler: Handler,
  text: string,
  state: number,
  final: boolean,
  output: ByteQueue,
  label: string,
): Encoded {
  let result = codec.encode(text, 0, state, final, output);
  while (result.fault !== null) {
    const bad: BadText = { codec, text, start: result.end, end: result.fault.end, reason: result.fault.reason, label };
    const repair = handler.encode?.(bad);
    if (!repair) throw encodeError(bad);
    const [replacement, end] = repair;
    let stateAfter = result.state;
    if (typeof replacement === "string") {
      const spelt = codec.encode(replacement, 0, stateAfter, false, output);
      if (spelt.end < replacement.length) throw encodeError(bad);
      stateAfter = spelt.state;
    } else {
      if (replacement.length % (codec.unitSize ?? 1) !== 0) throw encodeError(bad);
      output.append(replacement);
    }
    result = codec.encode(text, end, stateAfter, final, output);
  }
  return result;
}
