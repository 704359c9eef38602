import type { FSWatcher } from "node:fs";
import { raceAbort } from "../async/abort.js";
import type { CallOptions } from "../async/call-options.js";
import { AsyncRawIOBase } from "../async/raw-io-base.js";
import { CAPABILITIES, type Capabilities } from "../engine/capabilities.js";
import { seekTarget } from "../engine/messages.js";
import type { StreamName } from "../engine/types.js";
import type { AsyncFileIO } from "../files/async-file-io.js";
import { fs, paths } from "../host/builtins.js";
import { matchesAt, NO_BYTES } from "../support/bytes.js";

/** The system's change events miss network file systems and links, so the file is also looked at this often. */
const POLL_MS = 250;

/** So much of what was last read must still be there, or else the file has been cut and has grown again. */
const WITNESS_BYTES = 256;

/** A log file that waits for more at its end. It ends only once it has been truncated, or replaced by another. */
export class GrowingFile extends AsyncRawIOBase {
  declare [CAPABILITIES]: Capabilities;
  /** The position. */
  offset = 0;
  hasEnded = false;
  readonly #file: AsyncFileIO;
  readonly #path: string;
  readonly #watcher: FSWatcher | null;
  /** The bytes just before `offset`; `null` after a seek. */
  #witness: Uint8Array | null = NO_BYTES;
  #notice: () => void = () => {};

  constructor(file: AsyncFileIO) {
    super();
    this.#file = file;
    this.#path = file.path as string;
    this.#watcher = watchName(this.#path, () => this.#notice());
    this[CAPABILITIES] = {
      prototype: GrowingFile.prototype,
      randomAccess: { appends: () => false, readAt: (offset, byteCount) => this.#readAt(offset, byteCount) },
    };
  }

  get name(): StreamName {
    return this.#file.name;
  }

  override readable(): boolean {
    return true;
  }

  override seekable(): boolean {
    return true;
  }

  override async seek(offset: number, whence?: number): Promise<number> {
    const target = seekTarget(this, offset, whence, this.offset, this.offset);
    if (target !== this.offset) this.#witness = null;
    this.offset = target;
    return target;
  }

  override async readinto(target: Uint8Array, options?: CallOptions): Promise<number> {
    for (let isReplaced = false; !this.hasEnded; ) {
      let timer: NodeJS.Timeout | undefined;
      const changed = new Promise<void>((resolve) => {
        this.#notice = resolve;
        timer = setTimeout(resolve, POLL_MS);
      });
      try {
        const count = await this.#readVerified(target);
        if (count > 0) return count;
        // The old file is read once more after its successor is seen, so that its last lines are not missed.
        this.hasEnded ||= isReplaced;
        isReplaced = await this.#isReplaced();
        if (!isReplaced && !this.hasEnded) await raceAbort(changed, options?.signal);
      } finally {
        clearTimeout(timer);
      }
    }
    return 0;
  }

  override async close(): Promise<void> {
    this.#watcher?.close();
    await super.close();
    await this.#file.close();
  }

  /** Reads the witness and the new bytes together, so that a truncation cannot come between them. */
  async #readVerified(target: Uint8Array): Promise<number> {
    const known = Math.min(this.offset, WITNESS_BYTES);
    const bytes = await this.#readAt(this.offset - known, known + target.length);
    this.hasEnded = bytes.length < known || (this.#witness !== null && !matchesAt(bytes, 0, this.#witness));
    if (this.hasEnded) return 0;
    target.set(bytes.subarray(known));
    this.offset += bytes.length - known;
    this.#witness = bytes.slice(-WITNESS_BYTES);
    return bytes.length - known;
  }

  async #readAt(offset: number, byteCount: number): Promise<Uint8Array> {
    await this.#file.seek(offset);
    return (await this.#file.read(byteCount)) ?? NO_BYTES;
  }

  /** An empty successor does not count: until the writer has moved to it, more may come here. */
  async #isReplaced(): Promise<boolean> {
    const [own, named] = await Promise.all([this.#file.stat(), fs.promises.stat(this.#path).catch(() => null)]);
    return named !== null && named.size > 0 && (named.ino !== own.ino || named.dev !== own.dev);
  }
}

/** Calls `onChange` when something happens to `path`, or to a rotated file whose name begins like it. */
function watchName(path: string, onChange: () => void): FSWatcher | null {
  const name = paths.basename(path);
  try {
    const watcher = fs.watch(paths.dirname(path), { persistent: false }, (_event, changed) => {
      if (changed?.startsWith(name) ?? true) onChange();
    });
    return watcher.on("error", () => watcher.close());
  } catch {
    return null;
  }
}
