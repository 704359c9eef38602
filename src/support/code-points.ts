const SURROGATE = /[\ud800-\udfff]/;

export function isHighSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xd800;
}

export function isLowSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xdc00;
}

/** Whether a surrogate pair begins at `index`. */
export function isPairAt(text: string, index: number): boolean {
  // One read past the end would make V8 stop inlining `charCodeAt` here, for every caller.
  return (
    index + 1 < text.length && isHighSurrogate(text.charCodeAt(index)) && isLowSurrogate(text.charCodeAt(index + 1))
  );
}

/** Takes constant time on strings that the engine stores with one byte a character. */
export function hasSurrogates(text: string): boolean {
  return SURROGATE.test(text);
}

/** A lone surrogate counts as one. */
export function countCodePoints(text: string): number {
  let count = text.length;
  if (!hasSurrogates(text)) return count;
  for (let index = 0; index < text.length; index++) if (isPairAt(text, index)) count--;
  return count;
}

/** The index that lies `count` code points after `start`, or the length of the text if that comes first. */
export function skipCodePoints(text: string, start: number, count: number): number {
  let index = start;
  for (let left = count, { length } = text; left > 0 && index < length; left--) {
    index += text.charCodeAt(index) >= 0xd800 && isPairAt(text, index) ? 2 : 1;
  }
  return index;
}

/** Writes the units of `text` as UTF-16LE at `offset`, where they must fit. Keeps lone surrogates. */
export function copyUnits(text: string, target: Uint8Array, offset: number): void {
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    target[offset + 2 * index] = unit;
    target[offset + 2 * index + 1] = unit >> 8;
  }
}
