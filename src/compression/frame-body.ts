import type { Task } from "../engine/task.js";
import type { ByteQueue } from "../support/byte-queue.js";
import type { CompressedInput } from "./compressed-input.js";
import { Decoder, LARGEST_STEP, SMALL_STEP } from "./decoder.js";
import type { Format, Frame, Parsed } from "./format.js";
import { SpareDecoder } from "./spare-decoder.js";

/** The library may have taken in the damage a few bytes before the step that it failed in. */
const MARGIN_BYTES = 64;

/** Where the frames of one stream come from, and how they are worked on. */
export interface FrameSource {
  readonly input: CompressedInput;
  readonly canSeek: boolean;
  readonly usesPool: boolean;
}

/**
 * Decompresses one frame. A step that fails loses its good output, so then another decoder goes over the input again,
 * byte by byte from where that step began, and the fault is reported only when that one meets it.
 */
export class FrameBody {
  readonly frame: Frame;
  decoder: Decoder;
  /** How much data has been given. */
  dataCount = 0;
  readonly #format: Format;
  readonly #source: FrameSource;
  readonly #start: number;
  #spare: SpareDecoder | null;
  /** The offset from which a step gets one byte. */
  #carefulFrom = Infinity;
  /** How much of the output to come has been given before. */
  #repeatedBytes = 0;

  /** The input stands after the header of `frame`. */
  constructor(format: Format, frame: Frame, decoder: Decoder, source: FrameSource) {
    this.frame = frame;
    this.decoder = decoder;
    this.#format = format;
    this.#source = source;
    this.#start = source.input.offset;
    this.#spare = format.hasExactSteps || source.canSeek ? null : new SpareDecoder(format, source.usesPool);
  }

  /** Takes one step, and appends its data to `output`. If this throws, the next call goes on from the same place. */
  *advance(output: ByteQueue): Task<Parsed<true>> {
    const { decoder } = this;
    const { input, usesPool } = this.#source;
    if (!decoder.isBusy && !this.#startStep()) return null;
    const step = yield* decoder.outcome();
    if (this.#spare) yield* this.#spare.catchUp();
    if (step.fault !== null) {
      if (this.#format.hasExactSteps || this.#carefulFrom < Infinity) return step.fault;
      yield* this.#beginReplay();
      return true;
    }
    decoder.take(step);
    const data = step.output.subarray(this.#repeatedBytes);
    this.#repeatedBytes -= step.output.length - data.length;
    this.frame.noteStep(step, data);
    output.append(data);
    this.dataCount += data.length;
    this.#spare?.follow(input.queue.view().subarray(0, step.usedBytes));
    input.consume(step.usedBytes);
    if (this.frame.hasEnded) return true;
    if (step.isAtEnd) return "the frame ends too soon";
    // The next step runs while this one's data is being used.
    if (usesPool) this.#startStep();
    return true;
  }

  /** Frees all but `decoder`. */
  releaseSpare(): void {
    this.#spare?.release();
  }

  /** Gives `false` if that takes more input. */
  #startStep(): boolean {
    const { queue, offset } = this.#source.input;
    const { decoder } = this;
    const view = queue.view();
    // The first is small, in case the whole frame is.
    const largest = offset === this.#start ? SMALL_STEP : this.#format.hasExactSteps ? Infinity : LARGEST_STEP;
    const careful = Math.max(this.#carefulFrom - offset, decoder.isFull ? 0 : 1);
    const byteCount = Math.min(this.frame.measureStep(view), largest, careful);
    if (byteCount === 0 && !decoder.isFull) return false;
    decoder.start(view.subarray(0, byteCount));
    return true;
  }

  *#beginReplay(): Task<void> {
    const { input, usesPool } = this.#source;
    const spare = this.#spare;
    const failedAt = input.offset;
    if (spare) input.restore(spare.input.view());
    else yield* input.moveTo(this.#start);
    this.decoder.release();
    this.decoder = spare?.decoder ?? new Decoder(this.#format, usesPool);
    this.#repeatedBytes = this.dataCount - (spare?.dataCount ?? 0);
    this.#carefulFrom = failedAt - MARGIN_BYTES;
    this.#spare = null;
  }
}
