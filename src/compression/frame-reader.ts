import type { ReadObserver } from "../engine/binary/buffered-engine.js";
import type { CompressionPlan } from "../engine/stack.js";
import type { StreamEngine } from "../engine/stream-engine.js";
import type { Task } from "../engine/task.js";
import type { OSError } from "../errors.js";
import type { ByteQueue } from "../support/byte-queue.js";
import { CompressedInput } from "./compressed-input.js";
import { Decoder } from "./decoder.js";
import { cutShort, damaged, otherBytesFollow, otherFormat } from "./faults.js";
import type { Format, Parsed } from "./format.js";
import { FrameBody, type FrameSource } from "./frame-body.js";
import { formatOfPlan, formatToRead } from "./plan.js";

const BLANK_BYTES = [0, 9, 10, 13, 32];

/** Turns a row of frames into their data. A fault is thrown only once all before it has been given. */
export class FrameReader implements FrameSource {
  readonly input: CompressedInput;
  readonly usesPool: boolean;
  /** `null` until the first bytes have told. */
  format: Format | "plain" | null;
  /** The time in the last header that was read. */
  mtime: number | null = null;
  readonly #engine: StreamEngine;
  readonly #plan: CompressionPlan;
  #body: FrameBody | null = null;
  /** That of the last frame: making one takes longer than decompressing a small frame. */
  #idleDecoder: Decoder | null = null;
  /** Where the current frame began, if it has no signature and may be only white space after the last. */
  #blankFrom: number | null = null;
  #damage: OSError | null = null;

  constructor(engine: StreamEngine, plan: CompressionPlan, usesPool: boolean, onRead: ReadObserver | undefined) {
    this.input = new CompressedInput(engine, onRead);
    this.usesPool = usesPool;
    this.format = formatOfPlan(plan);
    this.#engine = engine;
    this.#plan = plan;
  }

  get canSeek(): boolean {
    return this.#engine.canSeek;
  }

  get isBetweenFrames(): boolean {
    return this.#body === null;
  }

  /** Appends some data to `output`, and gives the count: 0 at the end. */
  *readInto(output: ByteQueue): Task<number> {
    const { input } = this;
    const format = this.format ?? (yield* this.#recognise());
    if (format === null) return 0;
    if (format === "plain") return yield* this.#passOn(output);
    const before = output.length;
    while (output.length === before) {
      if (this.#damage) throw this.#damage;
      const body = this.#body;
      if (body === null ? this.#beginFrame(format) : yield* this.#continueFrame(format, body, output)) continue;
      if ((yield* input.fetch()) > 0) continue;
      if (body === null && input.queue.length === 0) break;
      if (body !== null && format.endsUnseen && body.decoder.refusesMore()) {
        this.#endFrame(body);
        break;
      }
      const fault = this.#blankAfterEnd(format) ?? cutShort(format, this.#engine.label, input.endOffset);
      // Otherwise a later read can go on, if the source has grown.
      if (format.endsUnseen) this.#damage = fault;
      throw fault;
    }
    return output.length - before;
  }

  /** Like `readInto`, but stops after the current frame, waits on no pipe, and leaves damage for a read to report. */
  *finishFrame(output: ByteQueue): Task<number> {
    const before = output.length;
    while (this.#body !== null && this.#damage === null && output.length === before) {
      if (yield* this.#continueFrame(this.format as Format, this.#body, output)) continue;
      if (!this.canSeek || (yield* this.input.fetch()) === 0) break;
    }
    return output.length - before;
  }

  /** Goes to where reading can begin, as near before `position` in the data as it can. Gives the position reached. */
  *restart(position: number): Task<number> {
    yield* this.input.moveTo(this.format === "plain" ? position : 0);
    this.release();
    this.#damage = null;
    return this.input.offset;
  }

  release(): void {
    this.#body?.releaseSpare();
    (this.#body?.decoder ?? this.#idleDecoder)?.release();
    this.#body = this.#idleDecoder = null;
    this.input.queue.clear(0);
  }

  /** Gives `null` while there is no data at all. */
  *#recognise(): Task<Format | "plain" | null> {
    const { queue } = this.input;
    for (let isWhole = false; ; isWhole = (yield* this.input.fetch()) === 0) {
      if (queue.length > 0) this.format = formatToRead(this.#plan, queue.view(), isWhole, this.#engine.label);
      if (this.format !== null || isWhole) return this.format;
    }
  }

  *#passOn(output: ByteQueue): Task<number> {
    const { queue } = this.input;
    const count = queue.length || (yield* this.input.fetch());
    output.append(queue.view());
    this.input.consume(count);
    return count;
  }

  /** Like the next, gives `false` if it needs more input. */
  #beginFrame(format: Format): boolean {
    const { input } = this;
    const { queue } = input;
    const { label } = this.#engine;
    const isFirst = input.offset === 0;
    // Tapes and some tools pad a file with zeros.
    while (format.allowsPadding && !isFirst && queue.length > 0 && queue.bytes[queue.start] === 0) input.consume(1);
    const head = queue.view();
    if (head.length === 0) return false;
    if (!format.mayBegin(head)) {
      this.#damage = isFirst ? otherFormat(format, label, head) : otherBytesFollow(format, label, input.offset);
      return true;
    }
    const frame = format.readHeader(head);
    this.#blankFrom = !isFirst && BLANK_BYTES.includes(head[0]) ? input.offset : null;
    if (frame === null || typeof frame === "string") return this.#goesOn(format, frame);
    const decoder = this.#idleDecoder ?? new Decoder(format, this.usesPool);
    input.consume(frame.headerBytes);
    this.mtime = frame.mtime ?? null;
    this.#body = new FrameBody(format, frame, decoder, this);
    return true;
  }

  *#continueFrame(format: Format, body: FrameBody, output: ByteQueue): Task<boolean> {
    if (!body.frame.hasEnded) return this.#goesOn(format, yield* body.advance(output));
    const trailerBytes = body.frame.measureTrailer(this.input.queue.view());
    if (typeof trailerBytes !== "number") return this.#goesOn(format, trailerBytes);
    this.input.consume(trailerBytes);
    this.#endFrame(body);
    return true;
  }

  #endFrame(body: FrameBody): void {
    body.releaseSpare();
    body.decoder.reset();
    this.#idleDecoder = body.decoder;
    this.#body = null;
  }

  /** Notes the fault, if `outcome` is one. */
  #goesOn(format: Format, outcome: Parsed<true>): boolean {
    if (typeof outcome === "string")
      this.#damage = this.#blankAfterEnd(format) ?? damaged(format, this.#engine.label, this.input.offset, outcome);
    return outcome !== null;
  }

  #blankAfterEnd(format: Format): OSError | null {
    if (this.#blankFrom === null || this.#body?.dataCount !== 0) return null;
    return otherBytesFollow(format, this.#engine.label, this.#blankFrom);
  }
}
