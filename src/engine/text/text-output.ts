import type { Codec } from "../../codecs/codec.js";
import { encodeText } from "../../codecs/encoder.js";
import type { Handler } from "../../codecs/handlers.js";
import { LONGEST_QUICK_TEXT, type QuickEncoder, quickEncoderOf, quickRoom } from "../../codecs/quick-encoders.js";
import { UnicodeEncodeError } from "../../errors.js";
import { ByteQueue } from "../../support/byte-queue.js";
import { NO_BYTES } from "../../support/bytes.js";
import { countCodePoints } from "../../support/code-points.js";
import { ByteWriter } from "../binary/byte-writer.js";
import { isOurs, type WriteBuffer } from "../capabilities.js";
import type { StreamEngine } from "../stream-engine.js";
import { ask, type Task } from "../task.js";
import { fromLineFeeds } from "./newlines.js";

/** What the output needs from its stream's settings. */
export interface EncodingRules {
  readonly handler: Handler;
  /** What `"\n"` is written as. */
  readonly lineEnd: string;
}

/**
 * The writing side of a text layer, from one `begin` to the next `finish`. Text is encoded straight into the layer
 * below, and the state here moves on only once that layer has taken the bytes.
 */
export class TextOutput {
  /** The codec state after the bytes written so far. */
  state = 0;
  /** A last character that the codec keeps until it sees the next. */
  held = "";
  /** Whether any bytes have been written through this layer. */
  hasWritten = false;
  readonly #engine: StreamEngine & EncodingRules;
  readonly buffer: WriteBuffer | undefined;
  /** Holds the rest of a short write where there is no buffer of ours below. */
  readonly #overflow: ByteWriter;
  #codec: Codec | null = null;
  #quickEncoder: QuickEncoder | null = null;
  #mark = NO_BYTES;
  /** Whether text has been encoded since the last `finish`. */
  #isUnfinished = false;

  constructor(engine: StreamEngine & EncodingRules) {
    this.#engine = engine;
    this.buffer = engine.below.writeBuffer;
    this.#overflow = new ByteWriter(engine, 0, isOurs(engine.below));
  }

  get isActive(): boolean {
    return this.#codec !== null;
  }

  get owesMark(): boolean {
    return this.#mark.length > 0;
  }

  get queuedBytes(): number {
    return this.#overflow.queue.length;
  }

  get holdsOutput(): boolean {
    return this.queuedBytes > 0 || this.held !== "" || (this.#isUnfinished && this.state !== 0);
  }

  /** `mark` goes in front of the first write that succeeds. */
  begin(codec: Codec, state: number, mark: Uint8Array): void {
    this.#codec = codec;
    this.#quickEncoder = quickEncoderOf(codec);
    this.state = state;
    this.#mark = mark;
  }

  /** Call `drain(true)` first. */
  end(): void {
    this.#codec = null;
    this.#isUnfinished = false;
  }

  /** Encodes `text` into the buffer below, if it is free of faults and fits. */
  tryWrite(text: string, lineEnd: string): number | undefined {
    const { buffer } = this;
    const queue = this.#isUnfinished && this.held === "" ? buffer?.openQueue() : null;
    if (!queue) return undefined;
    const before = queue.length;
    const room = (buffer as WriteBuffer).capacity - before;
    if (text.length > room) return undefined;
    const translated = fromLineFeeds(text, lineEnd);
    const { length } = translated;
    if (this.#quickEncoder !== null && length <= LONGEST_QUICK_TEXT && length * 3 <= room) {
      queue.reserve(quickRoom(length));
      const count = this.#quickEncoder(translated, queue);
      if (count >= 0) return count - (length - text.length);
    }
    const { end, state } = (this.#codec as Codec).encode(translated, 0, this.state, false, queue);
    if (end < translated.length || queue.length - before > room) {
      queue.truncate(before);
      return undefined;
    }
    this.state = state;
    return countCodePoints(text);
  }

  /** Takes all of `text`, or throws and takes none. With `now`, tries to pass it on, and tells if all went. */
  *write(text: string, now: boolean, final: boolean): Task<boolean> {
    const { handler, lineEnd, label } = this.#engine;
    const codec = this.#codec as Codec;
    const whole = this.held + fromLineFeeds(text, lineEnd);
    const output = new ByteQueue();
    output.append(this.#mark);
    let encoded: ReturnType<typeof encodeText>;
    try {
      encoded = encodeText(codec, handler, whole, this.state, final, output, label);
    } catch (error) {
      // Fail again on the caller's own text, so that `start` and `end` count in that.
      if (error instanceof UnicodeEncodeError && whole !== text)
        encodeText(codec, handler, text, 0, true, output, label);
      throw error;
    }
    const bytes = output.view();
    const isOut = yield* this.buffer
      ? ask((port) =>
          port.withSignal("write", (signal) => (port.below.writeBuffer as WriteBuffer).writeWhole(bytes, now, signal)),
        )
      : this.#overflow.write(bytes, true, false);
    this.state = encoded.state;
    this.held = whole.slice(encoded.end);
    this.hasWritten ||= bytes.length > 0;
    this.#mark = NO_BYTES;
    this.#isUnfinished = !final;
    return isOut;
  }

  /** With `final`, first writes the held character and the closing shift. */
  *drain(final: boolean): Task<void> {
    const mayOwe = this.held !== "" || this.#codec?.stateful;
    if (final && this.#isUnfinished && mayOwe) yield* this.write("", false, true);
    if (this.queuedBytes > 0) yield* this.#overflow.drain();
  }
}
