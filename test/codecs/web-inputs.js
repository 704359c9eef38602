import fc from "fast-check";

export const MULTIBYTE = ["big5", "euc-jp", "euc-kr", "gb18030", "gbk", "iso-2022-jp", "shift_jis"];

/** The bytes at the edges of the standard's ranges, its escape sequences and marks, and some whole characters. */
const PIECES = [
  ..."00 0a 0e 1b 20 21 24 28 30 39 40 41 5c 7e 7f 80 81 84 8e 8f 90 a0 a1 b0 d8 dc df e3 ed f0 fc fe ff".split(" "),
  ..."1b2842 1b284a 1b2849 1b2442 1b2440 1b24 efbbbf fffe feff 3021 8862 8fb0a1 81308130 9030 e3329a35".split(" "),
];

export const damagedBytes = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 12 })
  .map((pieces) => new Uint8Array(Buffer.from(pieces.join(""), "hex")));
