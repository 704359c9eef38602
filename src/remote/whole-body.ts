// The body of a resource that cannot be read in parts.
import { concatBytes, matchesAt, NO_BYTES } from "../support/bytes.js";
import type { Exchange } from "./exchange.js";
import { badAnswer } from "./failures.js";

const ZSTD_SIGNATURE = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd);
const STILL_ZSTD =
  'the server sent it as zstd, which this fetch does not undo. Use a newer Node, or { compression: "auto" }';

/** The chunks of `exchange`, which must come to `size` if that is known. With `decompresses`, a layer above undoes zstd. */
export function wholeBody(
  exchange: Exchange,
  size: number | null,
  url: URL,
  decompresses: boolean,
): AsyncIterator<Uint8Array> {
  const { response } = exchange;
  /** The first bytes, while they may yet show that `fetch` has passed on an encoding that it does not know. */
  let head: Uint8Array | null =
    !decompresses && /zstd$/i.test(response.headers.get("content-encoding") ?? "") ? NO_BYTES : null;
  let byteCount = 0;

  async function readHead(): Promise<Uint8Array | null> {
    let bytes = head as Uint8Array;
    while (bytes.length < ZSTD_SIGNATURE.length) {
      const chunk = await exchange.read();
      if (chunk === null) break;
      head = bytes = concatBytes([bytes, chunk]);
    }
    if (matchesAt(bytes, 0, ZSTD_SIGNATURE)) throw badAnswer(url, response, STILL_ZSTD);
    head = null;
    return bytes.length > 0 ? bytes : null;
  }

  return {
    async next() {
      const value = await (head ? readHead() : exchange.read());
      if (value === null && byteCount < (size ?? 0)) throw exchange.cutShort();
      byteCount += value?.length ?? 0;
      return value === null ? { done: true, value: undefined } : { value };
    },
  };
}
