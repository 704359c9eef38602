import type { StreamEngine } from "../engine/stream-engine.js";
import type { Task } from "../engine/task.js";
import { readSome, seekInner } from "../engine/transfer.js";
import { ByteQueue } from "../support/byte-queue.js";
import { matchesAt } from "../support/bytes.js";
import { BadGzipFile, Digest, measureHeader, TRAILER_BYTES } from "./gzip-format.js";
import { Inflater } from "./inflater.js";

const READ_BYTES = 262144;

/** A step's input is sized to give about this much. The largest step bounds the memory at a thousand times its size. */
const STEP_OUTPUT_BYTES = 98304;
const SMALLEST_STEP = 128;
const LARGEST_STEP = 16384;

/** How much of a member from a stream that cannot seek is kept for `#replay`. */
const MOST_KEPT_BYTES = 1 << 22;

/** One gzip member while its data is being inflated. */
interface Member {
  inflater: Inflater;
  readonly digest: Digest;
  /** Where its deflate stream begins. */
  readonly start: number;
  /** What has been consumed of that stream, where it cannot be read again. */
  kept: ByteQueue | null;
  /** After a fault: where the failed step began, and how much output is still to come that was delivered before. */
  replay: { carefulFrom: number; repeatedBytes: number } | null;
  hasEnded: boolean;
}

/** Turns the members of a gzip stream into their data. A fault is thrown only once all before it has been given. */
export class MemberReader {
  /** Compressed bytes that have been read and not yet used. */
  readonly input: ByteQueue = new ByteQueue();
  readonly #engine: StreamEngine;
  /** The offset of `input`, counted from where this layer began. */
  #offset = 0;
  #member: Member | null = null;
  /** That of the last member: making one takes longer than inflating a small member. */
  #spareInflater: Inflater | null = null;
  #stepBytes = 1024;
  #damage: BadGzipFile | null = null;

  constructor(engine: StreamEngine) {
    this.#engine = engine;
  }

  get isBetweenMembers(): boolean {
    return this.#member === null;
  }

  /** Appends some data to `output`, and gives the count: 0 at the end. */
  *readInto(output: ByteQueue): Task<number> {
    const before = output.length;
    while (output.length === before) {
      if (this.#damage) throw this.#damage;
      const member = this.#member;
      if (member === null ? this.#beginMember() : yield* this.#continueMember(member, output)) continue;
      if ((yield* this.#fetch()) > 0) continue;
      if (member === null && this.input.length === 0) break;
      throw new BadGzipFile(
        `${this.#engine.label} is cut short: its gzip data stops at byte ${this.#offset + this.input.length}. Get the whole file`,
        { code: "ERR_GZIP_TRUNCATED" },
      );
    }
    return output.length - before;
  }

  /** Like `readInto`, but stops after the current member, waits on no pipe, and leaves damage for a read to report. */
  *finishMember(output: ByteQueue): Task<number> {
    const before = output.length;
    while (this.#member !== null && this.#damage === null && output.length === before) {
      if (yield* this.#continueMember(this.#member, output)) continue;
      if (!this.#engine.canSeek || (yield* this.#fetch()) === 0) break;
    }
    return output.length - before;
  }

  /** Goes back to where this layer began. */
  *rewind(): Task<void> {
    yield* this.#seekBackTo(0);
    this.release();
    this.#damage = null;
  }

  release(): void {
    (this.#member?.inflater ?? this.#spareInflater)?.release();
    this.#member = this.#spareInflater = null;
    this.input.clear(0);
  }

  *#fetch(): Task<number> {
    const count = yield* readSome(this.#engine, this.input.room(READ_BYTES));
    this.input.end += count;
    return count;
  }

  /** Like the next two, gives `false` if it needs more input. */
  #beginMember(): boolean {
    const { input } = this;
    // Tapes and some tools pad a file with zeros.
    while (this.#offset > 0 && input.length > 0 && input.bytes[input.start] === 0) this.#consume(1);
    const length = measureHeader(input.view());
    if (length === null) return false;
    if (typeof length === "string") return this.#fail(length);
    this.#consume(length);
    const kept = this.#engine.canSeek ? null : new ByteQueue();
    this.#member = {
      inflater: this.#spareInflater ?? new Inflater(),
      digest: new Digest(),
      start: this.#offset,
      kept,
      replay: null,
      hasEnded: false,
    };
    return true;
  }

  *#continueMember(member: Member, output: ByteQueue): Task<boolean> {
    if (member.hasEnded) return this.#endMember(member);
    const { replay, kept } = member;
    const stepBytes = replay
      ? Math.max(1, Math.min(this.#stepBytes, replay.carefulFrom - this.#offset))
      : this.#stepBytes;
    const piece = this.input.view().subarray(0, stepBytes);
    if (piece.length === 0) return false;
    const result = member.inflater.inflate(piece);
    if (result instanceof Error) {
      const reason = result.message.replace("zlib: ", "");
      // If the replay cannot even begin, the damage stands.
      this.#fail(reason);
      if (replay === null && (kept || this.#engine.canSeek)) yield* this.#replay(member);
      return true;
    }
    let producedBytes = 0;
    for (const chunk of result.output) {
      const repeated = Math.min(replay?.repeatedBytes ?? 0, chunk.length);
      if (replay) replay.repeatedBytes -= repeated;
      member.digest.add(chunk.subarray(repeated));
      output.append(chunk.subarray(repeated));
      producedBytes += chunk.length;
    }
    if (kept && kept.length < MOST_KEPT_BYTES) kept.append(piece.subarray(0, result.usedBytes));
    else member.kept = null;
    this.#consume(result.usedBytes);
    member.hasEnded = result.usedBytes < piece.length;
    const fitting = Math.floor((piece.length * STEP_OUTPUT_BYTES) / (producedBytes + 1));
    this.#stepBytes = Math.max(SMALLEST_STEP, Math.min(fitting, this.#stepBytes * 2, LARGEST_STEP));
    return true;
  }

  #endMember(member: Member): boolean {
    if (this.input.length < TRAILER_BYTES) return false;
    if (!matchesAt(this.input.bytes, this.input.start, member.digest.trailer())) {
      return this.#fail("the checksum or the length of the data is wrong");
    }
    this.#consume(TRAILER_BYTES);
    member.inflater.reset();
    this.#spareInflater = member.inflater;
    this.#member = null;
    return true;
  }

  /** A failed step loses its good output, so the member is inflated again, byte by byte from where that step began. */
  *#replay(member: Member): Task<void> {
    const carefulFrom = this.#offset;
    if (member.kept) this.input.prepend(member.kept.view());
    else yield* this.#seekBackTo(member.start);
    this.#offset = member.start;
    this.#damage = null;
    Object.assign(member, {
      inflater: new Inflater(),
      kept: null,
      replay: { carefulFrom, repeatedBytes: member.digest.size },
    });
  }

  *#seekBackTo(offset: number): Task<void> {
    yield* seekInner(this.#engine, offset - this.#offset - this.input.length, 1);
    this.input.clear();
    this.#offset = offset;
  }

  #consume(byteCount: number): void {
    this.input.start += byteCount;
    this.#offset += byteCount;
  }

  #fail(reason: string): true {
    const { label } = this.#engine;
    const isForeign = this.#offset === 0;
    this.#damage = new BadGzipFile(
      isForeign
        ? `${label} is not a gzip file: ${reason}. Use open() if it is not compressed`
        : `${label} is damaged at byte ${this.#offset}: ${reason}. Get another copy`,
    );
    return true;
  }
}
