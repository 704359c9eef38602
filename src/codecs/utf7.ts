// State: 0 outside a base64 run. 1 inside a long run, at a place where no bits are left over.
import { stringFromUnits } from "#native";
import { isHighSurrogate } from "../support/code-points.js";
import type { Codec, DecodeFault } from "./codec.js";
import { borrowUnits, decodedUnits } from "./units.js";

const IN_RUN = 1;
const PLUS = 0x2b;
const MINUS = 0x2d;
const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/** A run is held back until it ends, but only up to about this length, to keep memory flat and time linear. */
const LONGEST_HELD_RUN = 4096;

const digitOf = (byte: number): number => BASE64.indexOf(String.fromCharCode(byte));

/** Whether the encoder writes this unit as itself. */
function isDirect(unit: number): boolean {
  return unit < 0x20 ? unit === 9 || unit === 10 || unit === 13 : unit < 0x7e && unit !== PLUS && unit !== 0x5c;
}

interface Run {
  /** The index after the run and its "-", or after the bad bytes. */
  end: number;
  /** How many units there are now. */
  count: number;
  state: number;
  problem?: string;
}

/** Adds the base64 at `start` to the first `count` of `units`; `null` if that takes more bytes. */
function readRun(bytes: Uint8Array, start: number, final: boolean, units: Uint16Array, count: number): Run | null {
  let bits = 0;
  let bitCount = 0;
  let awaitsLow = false;
  let end = start;
  for (; end < bytes.length; end++) {
    const digit = digitOf(bytes[end]);
    if (digit < 0) break;
    if (end - start >= LONGEST_HELD_RUN && bitCount === 0 && !awaitsLow) return { end, count, state: IN_RUN };
    bits = (bits << 6) | digit;
    bitCount += 6;
    if (bitCount >= 16) {
      bitCount -= 16;
      awaitsLow = isHighSurrogate(bits >> bitCount);
      units[count++] = bits >> bitCount;
      bits &= (1 << bitCount) - 1;
    }
  }
  const isCut = end === bytes.length;
  if (isCut && !final) return null;
  const isBad = bitCount >= 6 || bits !== 0 || (isCut && awaitsLow);
  // A last high surrogate counts only if the run is sound and a valid byte ends it.
  if (awaitsLow && (isBad || bytes[end] >= 0x80)) count--;
  if (!isCut && (isBad || bytes[end] === MINUS)) end++;
  return { end, count, state: 0, problem: isBad ? "shift sequence ends inside a character" : undefined };
}

export const utf7: Codec = {
  name: "utf-7",
  stateful: true,

  decode(bytes, state, final) {
    const units = borrowUnits(bytes.length);
    let count = 0;
    let index = 0;
    let fault: DecodeFault | null = null;
    while (index < bytes.length && !fault) {
      const byte = bytes[index];
      if (state !== IN_RUN && byte !== PLUS) {
        if (byte < 0x80) units[count++] = bytes[index++];
        else fault = { byteCount: 1, reason: "not a 7-bit byte" };
      } else if (state !== IN_RUN && index + 1 < bytes.length && digitOf(bytes[index + 1]) < 0) {
        if (bytes[index + 1] === MINUS) {
          units[count++] = PLUS;
          index += 2;
        } else fault = { byteCount: 2, reason: "empty shift sequence" };
      } else {
        const run = readRun(bytes, state === IN_RUN ? index : index + 1, final, units, count);
        if (!run) break;
        if (run.problem) {
          const salvaged = stringFromUnits(units.subarray(count), run.count - count);
          fault = { byteCount: run.end - index, reason: run.problem, salvaged, state: 0 };
        } else ({ end: index, count, state } = run);
      }
    }
    return decodedUnits(units, count, index, state, fault);
  },

  // Every call closes its run, so no bits wait between calls.
  encode(text, start, state, _final, output) {
    const put = (byte: number): void => {
      output.reserve(1);
      output.bytes[output.end++] = byte;
    };
    if (state === IN_RUN) put(MINUS);
    for (let index = start; index < text.length; ) {
      const unit = text.charCodeAt(index);
      if (isDirect(unit) || unit === PLUS) {
        put(unit);
        if (unit === PLUS) put(MINUS);
        index++;
        continue;
      }
      put(PLUS);
      let bits = 0;
      let bitCount = 0;
      for (; index < text.length && !isDirect(text.charCodeAt(index)); index++) {
        bits = (bits << 16) | text.charCodeAt(index);
        for (bitCount += 16; bitCount >= 6; bitCount -= 6) put(BASE64.charCodeAt((bits >> (bitCount - 6)) & 63));
      }
      if (bitCount > 0) put(BASE64.charCodeAt((bits << (6 - bitCount)) & 63));
      const next = index < text.length ? text.charCodeAt(index) : MINUS;
      if (next === MINUS || digitOf(next) >= 0) put(MINUS);
    }
    return { end: text.length, state: 0, fault: null };
  },
};
