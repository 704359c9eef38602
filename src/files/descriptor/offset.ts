import { fs } from "../../host/builtins.js";

/** What Linux tells of an open descriptor; `null` on other systems. It reads no disk, so it never waits. */
export function describeDescriptor(fd: number): { offset: number; flags: number } | null {
  if (process.platform !== "linux") return null;
  try {
    const fields = /pos:\s*(\d+)\s+flags:\s*(\d+)/.exec(fs.readFileSync(`/proc/self/fdinfo/${fd}`, "latin1"));
    return fields && { offset: Number(fields[1]), flags: Number.parseInt(fields[2], 8) };
  } catch {
    return null;
  }
}

/**
 * The position in a seekable file, without `lseek`, which Node lacks. While it equals the kernel's offset, calls use
 * and move that, so a descriptor that is shared with other processes behaves. Anywhere else they name their position.
 */
export class FileOffset {
  /** The position to pass to the next call: `null` while it is the kernel's. */
  explicit: number | null = null;
  /** Whether others have the descriptor too, and may move the kernel's offset at any time. */
  isShared: boolean;
  /** Set after an appending write, which may have landed anywhere. */
  isLost = false;
  readonly #fd: number;
  #kernelOffset = 0;

  constructor(fd: number, isShared: boolean) {
    this.#fd = fd;
    this.isShared = isShared;
  }

  /** The position, as far as it is known without asking. */
  get guess(): number {
    return this.explicit ?? this.#kernelOffset;
  }

  get kernelOffset(): number {
    const told = this.isShared || this.isLost ? describeDescriptor(this.#fd) : null;
    if (told) this.foundAt(told.offset);
    return this.#kernelOffset;
  }

  /** The position. If `isLost` is still set afterwards, the system cannot tell: call `foundAt`. */
  get current(): number {
    return this.explicit ?? this.kernelOffset;
  }

  foundAt(kernelOffset: number): void {
    this.#kernelOffset = kernelOffset;
    this.isLost = false;
  }

  moveTo(position: number): void {
    this.explicit = position === this.kernelOffset && !this.isLost ? null : position;
  }

  advance(byteCount: number): void {
    if (this.explicit === null) this.#kernelOffset += byteCount;
    else this.explicit += byteCount;
  }

  noteAppend(): void {
    this.explicit = null;
    this.isLost = true;
  }
}
