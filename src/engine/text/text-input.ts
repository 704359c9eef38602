import type { Codec } from "../../codecs/codec.js";
import { PIECE_BYTES, type Piece, PieceDecoder } from "../../codecs/decoder.js";
import type { Handler } from "../../codecs/handlers.js";
import { ByteQueue } from "../../support/byte-queue.js";
import { followsEnd } from "../messages.js";
import { ReadSizer } from "../read-sizer.js";
import type { StreamEngine } from "../stream-engine.js";
import { kindOf } from "../stream-kind.js";
import type { Task } from "../task.js";
import { readSome, tellInner } from "../transfer.js";
import { DecodedRun } from "./decoded-run.js";
import type { Marks } from "./marks.js";
import { MendedRun } from "./mended-run.js";
import { LF } from "./newlines.js";
import type { Position } from "./position.js";
import type { StreamAdvisor } from "./stream-advisor.js";
import { type RunSupplier, TextReader } from "./text-reader.js";

const USUAL_READ_BYTES = 65536;
/** A read that stays in the processor's cache is faster, unless each takes a trip to the thread pool. */
const LARGEST_SYNC_READ_BYTES = 262144;
const LARGEST_READ_BYTES = 1048576;

/** What the input needs from its stream's settings. */
export interface DecodingRules {
  readonly readMarks: Marks;
  readonly handler: Handler;
}

/**
 * The reading side of a text layer: bytes become a chain of runs, one run each time the reader runs dry.
 *
 * Invariant: the bytes taken from the binary stream and not yet consumed are those of the runs after the reader's
 * cursor, followed by `#undecoded`.
 */
export class TextInput implements RunSupplier {
  readonly reader: TextReader<DecodedRun>;
  readonly maxLineLength: number;
  readonly #engine: StreamEngine & DecodingRules;
  readonly #undecoded = new ByteQueue();
  readonly #sizer: ReadSizer;
  readonly #advisor: StreamAdvisor | undefined;
  #decoder: PieceDecoder | null = null;
  /** The codec, while nothing ahead can change it. */
  #codec: Codec | null = null;
  #last = DecodedRun.empty(0, 0);
  /** The stream offset and the codec state at the start of `#undecoded`. */
  #offset = 0;
  #state = 0;
  /** Units to pass over before the next read, after a seek into the middle of a run. */
  #skip = 0;
  /** Whether the current call has met the end. A later call asks again, since files grow and terminals go on. */
  #ended = false;
  /** Whether the mark has been dealt with at `#offset`. */
  #isPastMark = false;

  constructor(engine: StreamEngine & DecodingRules, advisor?: StreamAdvisor) {
    this.#advisor = advisor;
    this.#engine = engine;
    this.maxLineLength = engine.maxLineLength;
    const largest = kindOf(engine.inner).takesSignal ? LARGEST_READ_BYTES : LARGEST_SYNC_READ_BYTES;
    this.#sizer = new ReadSizer(USUAL_READ_BYTES, largest, engine.below);
    this.reader = new TextReader(this, this.#last);
  }

  get label(): string {
    return this.#engine.label;
  }

  /** The stream offset of the first byte that has not been taken from the binary stream. */
  get fetchedOffset(): number {
    return this.#offset + this.#undecoded.length;
  }

  /** The reader's position. Its offset is right as long as nobody else has moved the binary stream. */
  locate(): Position {
    const position = this.reader.run.locate(this.reader.index);
    position.skip += this.#skip;
    return position;
  }

  /** The bytes from the offset of `locate()` up to `fetchedOffset`. */
  readAhead(): Uint8Array {
    const bytes = new ByteQueue();
    const { run, index } = this.reader;
    run.appendBytesFrom(index, bytes);
    for (let later = run.next; later !== null; later = later.next) later.appendBytesFrom(null, bytes);
    bytes.append(this.#undecoded.view());
    return bytes.view();
  }

  /** Forgets what was read ahead. The binary stream is now at the offset of `position`, or just after `kept`. */
  restart({ offset, state, skip }: Position, kept?: Uint8Array): void {
    this.#undecoded.clear(2 * LARGEST_READ_BYTES);
    if (kept) this.#undecoded.append(kept);
    this.#offset = offset;
    this.#state = state;
    this.#skip = skip;
    this.#isPastMark = false;
    this.#codec = null;
    this.#last = DecodedRun.empty(offset, state);
    this.reader.moveTo(this.#last, 0);
    this.reader.tally.interrupt();
  }

  noteSeek(): void {
    this.#advisor?.noteSeek(this.#offset);
    this.#sizer.noteSeek();
  }

  release(): void {
    this.restart({ offset: 0, state: 0, skip: 0 });
    this.#undecoded.release();
  }

  /** Call this at the start of each read. */
  *begin(): Task<void> {
    this.#ended = false;
    if (this.#skip === 0) return;
    yield* this.reader.skipUnits(this.#skip);
    this.#skip = 0;
  }

  *more(): Task<boolean> {
    const marks = this.#engine.readMarks;
    for (;;) {
      if (this.#undecoded.length > 0) {
        if (marks.form === null && marks.offset !== this.#offset) yield* marks.look();
        const markOffset = marks.offset;
        if (yield* this.#decodeNext(marks, this.#ended)) return true;
        if (marks.offset !== markOffset) continue;
      }
      if (this.#ended) break;
      try {
        yield* this.#fetch(marks);
      } catch (error) {
        if (followsEnd(error) && this.#undecoded.length > 0 && (yield* this.#decodeNext(marks, true))) return true;
        throw error;
      }
    }
    // An empty last run lets the reader stand after trailing bytes that stand for no text.
    if (this.#last.byteCount > 0) this.#link(DecodedRun.empty(this.#offset, this.#state));
    return false;
  }

  tryMore(): void {
    const codec = this.#codec;
    if (codec === null || this.#skip > 0 || this.#undecoded.length === 0) return;
    if (this.#decoder?.isInDamage) return;
    // Most young collections fall in `decode`, and text that survives them makes V8 grow the heap with the file's size.
    if (this.#last.endsWithItsText) {
      this.#link(DecodedRun.empty(this.#offset, this.#state));
      this.reader.restAt(this.#last);
    }
    const bytes = wholeLines(this.#undecoded.view(), codec);
    const { text, byteCount, state, fault } = codec.decode(bytes, this.#state, false);
    if (fault === null && byteCount > 0) this.#accept(codec, { text, byteCount, state, replaced: false }, bytes);
  }

  *#fetch(marks: Marks): Task<void> {
    const { reader } = this;
    const isCaughtUp =
      this.#undecoded.length === 0 && reader.run === this.#last && reader.index === reader.run.text.length;
    if (isCaughtUp && this.#engine.canSeek) {
      const offset = yield* tellInner(this);
      if (offset !== this.#offset) {
        this.#offset = offset;
        this.#advisor?.noteSeek(offset);
        this.#isPastMark = false;
        this.#codec = null;
        this.#link(DecodedRun.empty(offset, this.#state));
        reader.moveTo(this.#last, 0);
      }
    }
    marks.offset ??= this.#offset;
    yield* this.#sizer.awaitArrival(this.#undecoded);
    const count = yield* readSome(this, this.#sizer.room(this.#undecoded));
    this.#undecoded.end += count;
    this.#sizer.noteRead(count);
    this.#ended = count === 0 || this.#sizer.hasMetEnd;
  }

  /** Links one more run, unless that takes more bytes. */
  *#decodeNext(marks: Marks, final: boolean): Task<boolean> {
    const bytes = this.#undecoded.view();
    if (marks.matter && !this.#isPastMark && marks.offset === this.#offset) {
      const found = marks.detect(bytes, final);
      if (found === null) return false;
      this.#isPastMark = true;
      const byteCount = found.mark.length;
      if (byteCount > 0) return this.#accept(null, { text: "", byteCount, state: 0, replaced: true }, bytes);
    }
    if (!marks.isSettled && !(yield* marks.settle(bytes, this.#offset, final))) return false;
    const form = marks.form ?? marks.encoding.unmarked;
    marks.assertDecodable(form, bytes, this.#offset);
    this.#decoder ??= new PieceDecoder(this.label);
    const { codec } = form;
    const { handler: plain } = this.#engine;
    const handler = this.#advisor?.handlerFor(plain, bytes, this.#offset) ?? plain;
    const lines = this.#decoder.isInDamage ? bytes : wholeLines(bytes, codec);
    const piece =
      (lines.length < bytes.length
        ? this.#decoder.next(codec, handler, lines, this.#state, this.#offset, false)
        : null) ?? this.#decoder.next(codec, handler, bytes, this.#state, this.#offset, final);
    if (piece === null) return false;
    this.#codec = marks.isSettled && !codec.mayThrow && (marks.offset ?? 0) <= this.#offset ? codec : null;
    return this.#accept(codec, piece, bytes);
  }

  #accept(codec: Codec | null, piece: Piece, bytes: Uint8Array): true {
    this.#link(
      piece.mendedBy
        ? new MendedRun(codec as Codec, piece, bytes, this.#offset)
        : new DecodedRun(codec, piece, bytes, this.#offset, this.#state),
    );
    this.#undecoded.start += piece.byteCount;
    if (this.#undecoded.length === 0) this.#undecoded.clear();
    this.#offset += piece.byteCount;
    this.#state = piece.state;
    return true;
  }

  #link(run: DecodedRun): void {
    this.#last.next = run;
    this.#last = run;
  }
}

/** How far back from the end of a piece a line end is looked for. */
const LINE_SEARCH_BYTES = 2048;

/**
 * The next piece of `bytes`, cut after what looks like a line end. Any cut would be right, but this one keeps lines
 * from lying in two runs, and so on the fast path.
 */
function wholeLines(bytes: Uint8Array, { unitSize = 1 }: Codec): Uint8Array {
  if (bytes.length <= PIECE_BYTES) return bytes;
  const from = PIECE_BYTES - LINE_SEARCH_BYTES;
  const lineFeed = bytes.subarray(from, PIECE_BYTES).lastIndexOf(LF);
  return bytes.subarray(0, lineFeed < 0 ? PIECE_BYTES : from + lineFeed - (lineFeed % unitSize) + unitSize);
}
