import type { AsyncByteStream, BufferOptions } from "../engine/types.js";
import type { ClassOf } from "../sync/facts.js";
import { SIDES, withSides } from "../sync/sides.js";
import { AsyncBufferedReader, AsyncBufferedWriter } from "./buffered.js";
import { AsyncBufferedIOBase } from "./buffered-io-base.js";
import type { CallOptions } from "./call-options.js";
import { awaitBoth } from "./io-base.js";
import type { AsyncForwarded } from "./mixins.js";

const Base: ClassOf<AsyncBufferedIOBase & AsyncForwarded & Pick<AsyncBufferedReader, "peek" | "unread">> =
  withSides(AsyncBufferedIOBase);

/** Two directions as one stream, such as a socket. It cannot seek, and a waiting read never holds up a write. */
export class AsyncBufferedRWPair extends Base {
  /** @internal */
  declare [SIDES]: { reader: AsyncBufferedReader<AsyncByteStream>; writer: AsyncBufferedWriter<AsyncByteStream> };

  /** `reader` and `writer` may be one stream. */
  constructor(reader: AsyncByteStream, writer: AsyncByteStream, options?: BufferOptions) {
    super();
    this[SIDES] = {
      reader: new AsyncBufferedReader(reader, options),
      writer: new AsyncBufferedWriter(writer, options),
    };
  }

  /** Flushes and ends the writing direction, so that the other side sees the end of its input. Reading goes on. */
  closeWrite(options?: CallOptions): Promise<void> {
    const { reader, writer } = this[SIDES];
    return writer.raw === reader.raw ? writer.closeWrite(options) : writer.close(options);
  }

  override async flush(options?: CallOptions): Promise<void> {
    const { reader, writer } = this[SIDES];
    if (reader.closed || !writer.closed) await writer.flush(options);
  }

  override close(options?: CallOptions): Promise<void> {
    const { reader, writer } = this[SIDES];
    return awaitBoth(
      () => writer.close(options),
      () => reader.close(options),
    );
  }
}
