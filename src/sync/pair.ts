import type { BufferOptions, ByteStream } from "../engine/types.js";
import { BufferedReader, BufferedWriter } from "./buffered.js";
import { BufferedIOBase } from "./buffered-io-base.js";
import type { ClassOf } from "./facts.js";
import { callBoth } from "./io-base.js";
import type { Forwarded } from "./mixins.js";
import { SIDES, withSides } from "./sides.js";

const Base: ClassOf<BufferedIOBase & Forwarded & Pick<BufferedReader, "peek" | "unread">> = withSides(BufferedIOBase);

/** Two one-way streams as one, such as the ends of two pipes. It cannot seek, and the directions never touch. */
export class BufferedRWPair extends Base {
  /** @internal */
  declare [SIDES]: { reader: BufferedReader<ByteStream>; writer: BufferedWriter<ByteStream> };

  /** `reader` and `writer` may be one stream. */
  constructor(reader: ByteStream, writer: ByteStream, options?: BufferOptions) {
    super();
    this[SIDES] = { reader: new BufferedReader(reader, options), writer: new BufferedWriter(writer, options) };
  }

  override close(): void {
    const { reader, writer } = this[SIDES];
    callBoth(
      () => writer.close(),
      () => reader.close(),
    );
  }
}
