// The state of an ISO-2022 stream. Users store these numbers, so the layout and the order of CHARSETS are fixed:
//   bits 0-3, 4-7, 8-11   the index in CHARSETS of the sets designated to G0, G1 and G2
//   bit 12                shifted out, so that G1 is in use
//   bit 13                inside an escape sequence that is not ISO-2022's
//   bit 14                right after an escape sequence, in the web's variant only

/** Each set as "(" if it has one byte a character or "$" if it has two, then the last byte of its designation. */
export const CHARSETS: readonly string[] = [
  "(B", // ASCII
  "(J", // JIS X 0201 Roman
  "(I", // JIS X 0201 Katakana
  "(A", // the upper half of ISO 8859-1
  "(F", // the upper half of ISO 8859-7
  "$B", // JIS X 0208-1983
  "$@", // JIS X 0208-1978
  "$D", // JIS X 0212
  "$O", // JIS X 0213:2000, plane 1
  "$Q", // JIS X 0213:2004, plane 1
  "$P", // JIS X 0213, plane 2
  "$A", // GB 2312
  "$C", // KS X 1001
];

export const ASCII = 0;
export const FIRST_DOUBLE_BYTE = 5;

/** Registers, as the position of their bits. */
export const G0 = 0;
export const G1 = 4;
export const G2 = 8;

export const SHIFTED = 0x1000;
export const IN_FOREIGN_ESCAPE = 0x2000;

export const ESC = 0x1b;
export const SHIFT_OUT = 0x0e;
export const SHIFT_IN = 0x0f;

/** In a code, the bits from here up are the index of its set in the table. */
export const SET_SHIFT = 15;

export function charsetIn(state: number, register: number): number {
  return (state >> register) & 15;
}

export function designate(state: number, register: number, charset: number): number {
  return (state & ~(15 << register)) | (charset << register);
}

/** Whether `byte` is "@" or a capital letter. */
export function endsEscape(byte: number): boolean {
  return byte >= 0x40 && byte <= 0x5a;
}

/** An escape sequence that is not ISO-2022's passes through as Latin-1. This is the state after one more byte of it. */
export function passThrough(state: number, byte: number): number {
  return endsEscape(byte) ? state & ~IN_FOREIGN_ESCAPE : state;
}
