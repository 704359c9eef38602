// Learns what the WHATWG Encoding Standard does by calling @exodus/bytes, which implements it.
import { createMultibyteDecoder, createMultibyteEncoder } from "@exodus/bytes/multi-byte.js";
import { createSinglebyteDecoder } from "@exodus/bytes/single-byte.js";

/** @typedef {[code: number, value: number]} Entry */

const { default: labels } = await import(
  new URL("fallback/encoding.labels.js", import.meta.resolve("@exodus/bytes/encoding.js")).href
);
/** @type {Record<string, string[]>} Each encoding's name, with its other labels. */
export const WEB_LABELS = labels;

const BYTES = Array.from({ length: 256 }, (_, byte) => byte);
/** @type {(low: number, high: number) => number[]} */
const range = (low, high) => BYTES.slice(low, high + 1);
/** @type {(bytes: Iterable<number>) => number} */
const codeOf = (bytes) => [...bytes].reduce((code, byte) => code * 256 + byte, 0);

/**
 * @param {string} name
 * @returns {number[]} The unit of each byte, with 0 for an undefined one.
 */
export function webPage(name) {
  const decode = createSinglebyteDecoder(name, true);
  return BYTES.map((byte) => decode(Uint8Array.of(byte)).charCodeAt(0)).map((unit) => (unit === 0xfffd ? 0 : unit));
}

/**
 * @param {string} name
 * @param {number[][]} sequences
 * @param {number[]} prefix
 * @returns {Entry[]} Those of `sequences` that are valid after `prefix`.
 */
function entriesOf(name, sequences, prefix = []) {
  const decode = createMultibyteDecoder(name, true);
  return sequences.flatMap((bytes) => {
    const text = decode(Uint8Array.of(...prefix, ...bytes));
    const [first, accent] = Array.from(text, (character) => character.codePointAt(0));
    return text.includes("\ufffd") ? [] : [[codeOf(bytes), accent ? (first << 16) | accent : first]];
  });
}

/**
 * @param {string} name
 * @returns {[point: number, bytes: Uint8Array][]} All that can be encoded. No table reaches beyond plane 2.
 */
function encoded(name) {
  const encode = createMultibyteEncoder(name);
  return Array.from({ length: 0x30000 }).flatMap((_, point) => {
    try {
      return [[point, encode(String.fromCodePoint(point))]];
    } catch {
      return [];
    }
  });
}

/**
 * The facts of a table, as probe.py gives them.
 * @param {string} name
 */
export function webMultibyte(name) {
  const waits = (/** @type {number} */ byte) => createMultibyteDecoder(name, true)(Uint8Array.of(byte), true) === "";
  const lengths = BYTES.map((byte) => (name === "euc-jp" && byte === 0x8f ? 3 : waits(byte) ? 2 : 1));
  const sequences = lengths.flatMap((length, lead) => {
    if (length === 1) return [[lead]];
    const pairs = BYTES.map((trail) => [lead, trail]);
    return length === 2 ? pairs : pairs.flatMap((pair) => BYTES.map((last) => [...pair, last]));
  });
  const written = encoded(name).flatMap(([point, bytes]) => (bytes.length <= 3 ? [[point, codeOf(bytes)]] : []));
  return { entries: entriesOf(name, sequences).sort((a, b) => a[0] - b[0]), written, lengths };
}

/**
 * @param {string} name
 * @param {string[]} charsets
 */
export function webIso2022(name, charsets) {
  const graphic = range(0x20, 0x7f);
  const entries = charsets.flatMap((charset, slot) => {
    const sequences = graphic.flatMap((byte) => (charset[0] === "$" ? graphic.map((cell) => [byte, cell]) : [[byte]]));
    const found = entriesOf(name, sequences, [...Buffer.from(`\x1b${charset}`)]);
    return found.map(([code, value]) => [(slot << 15) | code, value]);
  });
  const written = encoded(name)
    .filter(([point]) => point >= 0x80)
    .map(([point, bytes]) => {
      const slot = charsets.indexOf(String.fromCharCode(bytes[1], bytes[2]));
      return [point, (slot << 15) | codeOf(bytes.subarray(3, -3))];
    });
  return { entries, written };
}

/** @returns {number[]} What the four-byte sequences of the Basic Multilingual Plane stand for, in their order. */
export function webGb18030Points() {
  const decode = createMultibyteDecoder("gb18030");
  return Array.from({ length: 39420 }, (_, n) =>
    decode(
      Uint8Array.of(0x81 + n / 12600, 0x30 + ((n / 1260) % 10), 0x81 + ((n / 10) % 126), 0x30 + (n % 10)),
    ).charCodeAt(0),
  );
}
