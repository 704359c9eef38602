import { asCount, asText, type Bytes } from "../support/arguments.js";
import { capabilitiesOf } from "./capabilities.js";
import { assertOpen, labelled, readFully } from "./derived.js";
import type { LineSource } from "./line-source.js";
import { labelOf, notReadable, wouldBlock } from "./messages.js";
import { canRead, kindOf } from "./stream-kind.js";
import { ask, type Task } from "./task.js";
import { readSome } from "./transfer.js";
import type { StreamInfo } from "./types.js";

/** How much is asked of a stream that cannot tell what has arrived. */
const CHUNK_SIZE = 65536;

/** What a stream of `T` gives in memory of its own. */
export type Chunk<T> = T extends string ? string : Bytes;

/** `size` characters, or fewer at the end. The port leads to `source`, in the next two as well. */
function* readCharacters(source: object, size: number): Task<string> {
  const result = yield (port) => port.call("read", size);
  if (result === null) throw wouldBlock(labelOf(source), "read");
  return asText(result, `what ${labelOf(source)} gives`);
}

/** Up to `limit` characters of the text that has arrived; and, if `source` has one, a way to put them back. */
export function* readArrivedText(source: object, limit = Infinity): Task<[text: string, putBack: (() => void) | null]> {
  const { arrivedText } = capabilitiesOf(source);
  if (!arrivedText) return [yield* readCharacters(source, Math.min(limit, CHUNK_SIZE)), null];
  return yield* ask((port) => port.withSignal("read", (signal) => arrivedText(limit, signal)));
}

function* readBytes(source: object, size: number | null): Task<Bytes> {
  if (capabilitiesOf(source).readWindow)
    return yield* ask((port) => port.call(size ? "read" : "read1", size ?? -1) as Bytes);
  if (size) return (yield* readFully(source, size, false)) as Bytes;
  const room = new Uint8Array(CHUNK_SIZE);
  const count = yield* readSome(labelled(source), room);
  return count === room.length ? room : room.slice(0, count);
}

/** The pieces of `.chunks(size)`, for a line iterator to give. */
export function chunksOf<T>(stream: StreamInfo, size: unknown): LineSource<Chunk<T>> {
  const count = size === undefined || size === null ? null : asCount(size, "size", 1);
  const { isText } = kindOf(stream);
  assertOpen(stream);
  if (!canRead(stream)) throw notReadable(labelOf(stream));
  function* read(): Task<string | Bytes> {
    if (!isText) return yield* readBytes(stream, count);
    return count ? yield* readCharacters(stream, count) : (yield* readArrivedText(stream))[0];
  }
  return {
    take: () => undefined,
    takeInTurn: () => undefined,
    *next() {
      const chunk = yield* read();
      return chunk.length > 0 ? (chunk as Chunk<T>) : null;
    },
  };
}
