import type { Position } from "../../engine/text/position.js";
import { digest, type Place, SAMPLE_BYTES, START } from "../checkpoint.js";
import type { Settings } from "../settings.js";
import type { Status } from "../status.js";
import type { Beginning } from "./beginning.js";
import { ByteWindow } from "./byte-window.js";
import { LineDecoder } from "./line-decoder.js";
import type { LogFile, Stretch } from "./log-file.js";

const FIRST_READ_BYTES = 16384;
const LARGEST_READ_BYTES = 1048576;

/**
 * Reads the lines of one generation.
 *
 * Invariant: the window holds all that has been read from `SAMPLE_BYTES` before the decoder's position on.
 */
export class Reader {
  readonly file: LogFile;
  readonly beginning: Beginning;
  readonly decoder: LineDecoder;
  readonly #window: ByteWindow;
  #head: Uint8Array;
  #headDigest = { length: -1, value: "" };
  /** As it was just after the last read that brought something. */
  #status: Status;
  /** The largest size seen since reading last met the end. A status may be from just after a cut. */
  #knownSize: number;
  #readBytes = FIRST_READ_BYTES;
  /** In a long backlog, the next read runs while the lines of the last are being used. */
  #ahead: Promise<Stretch | null> | undefined;
  /** Whether the window holds text from the head that `fill` has not yet reported. */
  #isNew: boolean;
  #isCaughtUp = false;
  #quietSince = performance.now();

  private constructor(file: LogFile, beginning: Beginning, window: ByteWindow, decoder: LineDecoder) {
    this.file = file;
    this.beginning = beginning;
    this.decoder = decoder;
    this.#window = window;
    this.#head = beginning.head;
    this.#status = file.status;
    this.#knownSize = file.status.size;
    this.#isNew = this.hasUnfinishedLine;
  }

  /** Gives `null` if the content does not reach as far as `position`. */
  static async open(
    file: LogFile,
    beginning: Beginning,
    position: Position,
    text: Settings["text"],
  ): Promise<Reader | null> {
    const { head, headStart, textStart } = beginning;
    const first = position.offset < textStart ? { ...START, offset: textStart } : position;
    const start = Math.max(first.offset - SAMPLE_BYTES, 0);
    const before = await file.readAt(start, first.offset - start);
    if (start + before.length < first.offset) return null;
    const window = new ByteWindow(file.name, start, before);
    // The head is not read twice, so that the next read notices if the file has been cut since.
    if (first.offset >= headStart) window.append(head.subarray(first.offset - headStart));
    return new Reader(file, beginning, window, new LineDecoder(window, first, beginning, text));
  }

  /** How far the file has been read. */
  get end(): number {
    return this.#window.end;
  }

  get hasUnfinishedLine(): boolean {
    return this.decoder.position.offset < this.#window.end;
  }

  /** The position to begin at in the live file, if this is or was that file. */
  get position(): Position {
    const { position } = this.decoder;
    const isSpent = this.#window.isEnded && position.offset === this.#window.end;
    return isSpent || (position.offset === this.beginning.textStart && position.skip === 0) ? START : position;
  }

  get place(): Place {
    const { position } = this.decoder;
    const { headStart, textStart, knownCodec } = this.beginning;
    // What lies beyond the position may be missing from a copy that has all the rest.
    const known = position.offset > textStart ? position.offset - headStart : Infinity;
    const length = Math.min(known, this.#head.length);
    if (this.#headDigest.length !== length)
      this.#headDigest = { length, value: digest(this.#head.subarray(0, length)) };
    return {
      position,
      back: null,
      codec: knownCodec,
      id: this.file.status.id,
      modified: this.#status.modified,
      headStart,
      headLength: length,
      head: this.#headDigest.value,
      tail: this.digestBefore(position.offset),
    };
  }

  digestBefore(offset: number): string {
    return digest(this.#window.slice(offset - SAMPLE_BYTES, offset));
  }

  /** Whether the last `fill` met the end of the file, and nothing has given reason to look again. */
  get isCaughtUp(): boolean {
    return this.#isCaughtUp;
  }

  /** Whether the file was known to hold more than has been read. */
  get isBehind(): boolean {
    return !this.#isCaughtUp && this.#knownSize > this.end;
  }

  /** For how many milliseconds the file has not been seen to grow, counted at most from `expectMore`. */
  get quietTime(): number {
    return performance.now() - this.#quietSince;
  }

  expectMore(): void {
    this.#isCaughtUp = false;
    this.#quietSince = performance.now();
  }

  /** Reads on, and tells whether the decoder has got more. */
  async fill(): Promise<"grown" | "same" | "cut"> {
    const ahead = await this.#ahead;
    this.#ahead = undefined;
    const outcome = this.#isNew ? "grown" : await this.#readMore(ahead?.bytes);
    this.#isNew = false;
    if (outcome !== "grown") return outcome;
    this.#quietSince = performance.now();
    this.#status = ahead?.status ?? (await this.file.measure());
    this.#knownSize = Math.max(this.#knownSize, this.#status.size);
    if (this.#readBytes === LARGEST_READ_BYTES && this.#status.size - this.end >= LARGEST_READ_BYTES)
      this.#ahead = this.file.readAhead?.(this.end - SAMPLE_BYTES, SAMPLE_BYTES + LARGEST_READ_BYTES);
    return outcome;
  }

  /** Lets the unfinished line out. Gives `false` if that has been done already. */
  finish(): boolean {
    const wasEnded = this.#window.isEnded;
    this.#window.isEnded = true;
    return !wasEnded;
  }

  /** The last known bytes are read again in the same call, so that no truncation can come between. */
  async #readMore(ahead: Uint8Array | undefined): Promise<"grown" | "same" | "cut"> {
    const window = this.#window;
    const known = window.slice(window.end - SAMPLE_BYTES, window.end);
    const bytes = ahead ?? (await this.file.readAt(window.end - known.length, known.length + this.#readBytes));
    if (Buffer.compare(bytes.subarray(0, known.length), known) !== 0) return "cut";
    const added = bytes.subarray(known.length);
    this.#isCaughtUp = added.length < this.#readBytes;
    if (this.#isCaughtUp) this.#knownSize = 0;
    if (added.length === 0) return "same";
    if (!this.#isCaughtUp) this.#readBytes = Math.min(4 * this.#readBytes, LARGEST_READ_BYTES);
    window.dropBefore(this.decoder.position.offset - SAMPLE_BYTES);
    window.append(added);
    this.#completeHead(added.length);
    return "grown";
  }

  #completeHead(addedCount: number): void {
    const { headStart } = this.beginning;
    const { end } = this.#window;
    if (this.#head.length === SAMPLE_BYTES || end - addedCount > headStart + SAMPLE_BYTES) return;
    this.#head = new Uint8Array(this.#window.slice(headStart, Math.min(headStart + SAMPLE_BYTES, end)));
  }
}
