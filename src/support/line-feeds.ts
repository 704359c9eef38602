/** The most that one call of {@link findLineFeeds} may search. */
export const LONGEST_LINE_FEED_SEARCH = 32768;

/** Puts the index of each LF in `text[start, end)` into `found`, and returns their count. */
export function findLineFeeds(text: string, start: number, end: number, found: number[]): number {
  const part = text.slice(start, end);
  let count = 0;
  for (let index = part.indexOf("\n"); index >= 0; index = part.indexOf("\n", index + 1))
    found[count++] = start + index;
  return count;
}
