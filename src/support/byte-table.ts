/**
 * The UTF-16 unit of each byte, in an encoding that extends ASCII. If there are 65,536 entries, those from 256 on are
 * for a byte that is {@link UNMAPPED} together with the next, as a big-endian number.
 */
export type ByteTable = Uint16Array;

/** Not a character, so no table has it. */
export const UNMAPPED = 0xffff;

/** Nor is this. It stands for a byte that gives no text. */
export const DROPPED = 0xfffe;

/** Below this, a loop in JavaScript decodes as fast as `decodeByTable`. */
export const FEWEST_TABLE_BYTES = 512;
