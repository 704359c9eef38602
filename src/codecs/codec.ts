import type { ByteQueue } from "../support/byte-queue.js";

/**
 * An encoding, as two pure functions. A codec keeps nothing between calls and knows no error handler: it stops at
 * the first problem and describes it.
 *
 * `state` is the shift state of the byte stream at that point: a non-negative safe integer, 0 at the start. Both
 * directions use the same numbers, so writing can go on where reading stopped. Users store these numbers inside text
 * positions, so a number never changes its meaning.
 */
export interface Codec {
  /** Python's canonical name. */
  readonly name: string;
  /** Set where the meaning of a byte can depend on bytes far before it, so that text cannot be read backwards. */
  readonly stateful?: boolean;
  /** Set where `encode` may hold back a character to see what follows it. */
  readonly holdsText?: boolean;
  /** Set where `decode` throws for what no error handler may repair. */
  readonly mayThrow?: boolean;
  /** Every character takes a multiple of this many bytes. The default is 1. */
  readonly unitSize?: number;

  /**
   * Decodes whole characters from the start of `bytes`. It stops at the end, at bad bytes, or, unless `final`, before
   * bytes whose meaning (or whose fault) depends on what follows. It never splits a surrogate pair.
   */
  decode(bytes: Uint8Array, state: number, final: boolean): Decoded;

  /**
   * Appends the bytes of `text`, from the UTF-16 index `start` on, to `output`. It stops at the end, at characters it
   * cannot encode, or, unless `final`, before a last character that may combine with the next. If `final` and the end
   * is reached, it also writes what returns the stream to its unshifted state.
   */
  encode(text: string, start: number, state: number, final: boolean, output: ByteQueue): Encoded;

  /**
   * The encoded length of `text[start, end)`, which came from `decode`. Present only where encoding decoded text gives
   * back the very same bytes and no character's bytes occur inside another's, so a reader need not keep the bytes.
   */
  byteLength?(text: string, start: number, end: number): number;

  /**
   * Like `decode` unless `final`, but repairs every fault on the way, far faster than a call for each. Only for a codec
   * without state, whose faults keep their lengths when the bytes after them are cut off.
   */
  mend?(bytes: Uint8Array, mending: Mending): Mended;

  /**
   * For each UTF-16 unit, the one or two bytes that `encode` always gives it, as a big-endian number; 0 where only
   * `encode` can tell. Only for a codec without state that writes ASCII as itself.
   */
  codeByUnit?: (() => Uint16Array) | undefined;

  /** A remedy for `input`, which begins with bad bytes, if this codec knows a better one than the general. */
  adviceFor?(input: Uint8Array): string | undefined;

  /** How the `surrogatepass` handler spells a lone surrogate. Only the UTF codecs have this. */
  readonly surrogates?: {
    readonly byteCount: number;
    /** The code point at the start of `bytes`, read without checks of range; -1 if they have the wrong form. */
    read(bytes: Uint8Array): number;
    write(unit: number): number[];
  };
}

/** The error handlers that {@link Codec.mend} can stand in for. */
export type Mending = "ignore" | "replace" | "surrogateescape" | "backslashreplace";

/** The result of {@link Codec.mend}. It stops before a fault that the handler would not repair. */
export interface Mended {
  text: string;
  byteCount: number;
  hadFault: boolean;
}

/** The result of {@link Codec.decode}. */
export interface Decoded {
  text: string;
  /** How many bytes `text` stands for, shift sequences included. */
  byteCount: number;
  /** The state after those bytes. */
  state: number;
  /** Bad bytes that begin right after them. */
  fault: DecodeFault | null;
}

export interface DecodeFault {
  /** At least 1. */
  byteCount: number;
  reason: string;
  /** What the bad bytes gave before they went wrong. It goes in front of a handler's replacement. */
  salvaged?: string;
  /** The state after the bad bytes, where they change it. */
  state?: number;
}

/** The result of {@link Codec.encode}. */
export interface Encoded {
  /** The UTF-16 index of the first character that was not encoded. */
  end: number;
  /** The state after the bytes that were written. */
  state: number;
  /** Bad characters that begin at `end`. */
  fault: EncodeFault | null;
}

export interface EncodeFault {
  /** The UTF-16 index after the bad characters. */
  end: number;
  reason: string;
}
