// IEEE 754 binary16: a sign bit, 5 bits of exponent and 10 of fraction.

const SIGN = 0x8000;
const INFINITY = 0x7c00;
const QUIET_NAN = 0x7e00;
const SMALLEST_NORMAL = 2 ** -14;

/** The distance between neighbouring halves, for each finite exponent. Subnormals (0) are spaced like exponent 1. */
const SPACING = Float64Array.from({ length: 31 }, (_, exponent) => 2 ** (Math.max(exponent, 1) - 25));

/** The smallest magnitude that rounds to infinity. */
export const HALF_OVERFLOW = 65520;

export function halfFromBits(bits: number): number {
  const exponent = (bits & INFINITY) >> 10;
  const fraction = bits & 0x3ff;
  let magnitude: number;
  if (exponent === 31) magnitude = fraction === 0 ? Infinity : NaN;
  else magnitude = (exponent === 0 ? fraction : fraction + 0x400) * SPACING[exponent];
  return bits & SIGN ? -magnitude : magnitude;
}

/** Rounds once, to the nearest half, ties to even. Going through `Math.fround` would round twice. */
export function halfToBits(value: number): number {
  if (Number.isNaN(value)) return QUIET_NAN;
  const sign = value < 0 || Object.is(value, -0) ? SIGN : 0;
  const magnitude = Math.abs(value);
  if (magnitude >= HALF_OVERFLOW) return sign | INFINITY;
  const exponent = Math.max(1, 32 - Math.clz32(magnitude / SMALLEST_NORMAL));
  // The steps include the implicit leading bit, so adding them also carries a round-up into the exponent.
  return sign | (((exponent - 1) << 10) + roundToEven(magnitude / SPACING[exponent]));
}

function roundToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 ? rounded & ~1 : rounded;
}
