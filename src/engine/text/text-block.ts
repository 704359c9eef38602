/** Changing a string copies it. After this many copies, changing an array in place has paid for making one. */
const COPIES_BEFORE_ARRAY = 4;

/** A part of a `StringIO`. Lone surrogates that would form a pair are never in one block, so they stay two characters. */
export class TextBlock {
  /** The position of its first character. */
  readonly start: number;
  /** Its length in code points. */
  length: number;
  #text: string;
  /** Holds the content in place of `#text`, from a row of overwrites until the next read. */
  #points: Uint32Array | null = null;
  #copyCount = 0;

  constructor(text: string, start: number, length: number) {
    this.#text = text;
    this.start = start;
    this.length = length;
  }

  get text(): string {
    if (this.#points !== null) {
      this.#text = Reflect.apply(String.fromCodePoint, null, this.#points);
      this.#points = null;
      this.#copyCount = 0;
    }
    return this.#text;
  }

  set text(text: string) {
    this.#text = text;
    this.#points = null;
  }

  /** Overwrites in place, if the block is overwritten often enough for that to pay. `text` must be well formed. */
  tryOverwrite(position: number, text: string): boolean {
    if (this.#points === null) {
      if (this.#copyCount++ < COPIES_BEFORE_ARRAY) return false;
      this.#points = putCodePoints(this.#text, new Uint32Array(this.length), 0);
      this.#text = "";
    }
    putCodePoints(text, this.#points, position - this.start);
    return true;
  }
}

function putCodePoints(text: string, target: Uint32Array, targetStart: number): Uint32Array {
  for (let from = 0, to = targetStart; from < text.length; to++) {
    target[to] = text.codePointAt(from) as number;
    from += target[to] > 0xffff ? 2 : 1;
  }
  return target;
}
