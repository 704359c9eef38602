// What the two word counts share: cutting the work, counting, and adding up.
import { print } from "layerio";

/** @typedef {Map<string, number>} Counts */

const WORD = /[\p{L}\p{M}]+/gu;

/**
 * Ranges that cover `size` bytes. They may be cut anywhere: each line belongs to the range that has its first byte.
 * @param {number} size
 * @param {number} rangeBytes
 * @returns {{ start: number, end: number }[]}
 */
export function rangesOf(size, rangeBytes) {
  const ranges = [];
  for (let start = 0; start < size; start += rangeBytes)
    ranges.push({ start, end: Math.min(start + rangeBytes, size) });
  return ranges;
}

/**
 * @param {string} line
 * @param {Counts} counts
 */
export function countWords(line, counts) {
  for (const word of line.toLowerCase().match(WORD) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
}

/**
 * Adds up the counts of all ranges, and prints the commonest words.
 * @param {Iterable<[string, number]>[]} parts
 */
export function report(parts) {
  /** @type {Counts} */
  const counts = new Map();
  let total = 0;
  for (const part of parts) {
    for (const [word, count] of part) {
      counts.set(word, (counts.get(word) ?? 0) + count);
      total += count;
    }
  }
  print(`${total} words, ${counts.size} distinct`);
  const ranked = [...counts].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
  for (const [word, count] of ranked.slice(0, 10)) print(count, word);
}
