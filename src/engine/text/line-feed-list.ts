import { findLineFeeds } from "#native";
import { LONGEST_LINE_FEED_SEARCH } from "../../support/line-feeds.js";

const SHORTEST_SEARCH = 256;

/** The line feeds ahead of a cursor that only moves forwards in one text. They are searched for many at a time. */
export class LineFeedList {
  /** Rising, and closed by -1. No line feed lies between the cursor and the one at `next`, if that is not behind it. */
  readonly indices: number[] = [-1];
  next = 0;
  #searchedEnd = 0;
  /** Grows while the lists are used up, so that one line after each seek does not pay for hundreds. */
  #searchLength = SHORTEST_SEARCH;

  /** Call this when the cursor jumps, or the text changes. */
  forget(): void {
    if (this.indices[this.next] >= 0) this.#searchLength = SHORTEST_SEARCH;
    this.indices[0] = -1;
    this.next = this.#searchedEnd = 0;
  }

  /** Drops the line feeds before `cursor`, and searches on if it has passed all that was searched. */
  catchUp(text: string, cursor: number): void {
    const { indices } = this;
    if (cursor < this.#searchedEnd) {
      while (indices[this.next] >= 0 && indices[this.next] < cursor) this.next++;
      return;
    }
    this.#searchedEnd = Math.min(cursor + this.#searchLength, text.length);
    this.#searchLength = Math.min(this.#searchLength * 2, LONGEST_LINE_FEED_SEARCH);
    indices[findLineFeeds(text, cursor, this.#searchedEnd, indices)] = -1;
    this.next = 0;
  }
}
