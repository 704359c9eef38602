import { kernelFacts } from "./kernel-facts.js";

/**
 * The position in a seekable file, without `lseek`, which Node lacks. While it equals the kernel's offset, calls use
 * and move that, so a descriptor that is shared with other processes behaves. Anywhere else they name their position.
 */
export class FileOffset {
  /** The position to pass to the next call: `null` while it is the kernel's. */
  explicit: number | null = null;
  /** Whether others have the descriptor too, and may move the kernel's offset at any time. */
  isShared: boolean;
  /** Whether the file has only grown through this descriptor, so that the kernel's offset is its size. */
  isAtEnd = false;
  /** How far the kernel's offset has been read past the position, in a search for it that is not finished. */
  overshoot = 0;
  readonly #fd: number;
  /** Set after an appending write, which may have landed anywhere. */
  #isLost = false;
  #counted = 0;

  constructor(fd: number, isShared: boolean) {
    this.#fd = fd;
    this.isShared = isShared;
  }

  /** The position, as far as it is known without asking. Only for hints. */
  get guess(): number {
    return this.explicit ?? this.#counted;
  }

  /** `null` if it is not known, and the system does not tell. */
  get kernelOffset(): number | null {
    if (!this.isShared && !this.#isLost) return this.#counted;
    const told = kernelFacts(this.#fd)?.offset ?? null;
    if (told !== null) this.foundAt(told);
    return told;
  }

  foundAt(kernelOffset: number): void {
    this.#counted = kernelOffset;
    this.#isLost = false;
  }

  moveTo(position: number, kernelOffset: number | null): void {
    this.explicit = position === kernelOffset ? null : position;
    this.overshoot = 0;
  }

  advance(byteCount: number): void {
    if (this.explicit === null) this.#counted += byteCount;
    else this.explicit += byteCount;
  }

  noteAppend(): void {
    this.explicit = null;
    this.#isLost = this.isAtEnd = true;
  }
}
