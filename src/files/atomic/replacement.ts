import { fs, paths } from "../../host/builtins.js";
import { type Cleanup, unwatch, watch } from "../../host/cleanup.js";
import { codeOf, osError, translated } from "../../host/os-errors.js";
import { hasPermissionModel, mayBeHeldOpen } from "../../host/platform.js";
import { makeParents } from "../descriptor/parents.js";
import type { FileRequest } from "../descriptor/request.js";
import { attempt, type FileTask, syscall } from "../descriptor/syscalls.js";
import { heedRestriction, inheritRights } from "./access-rights.js";
import type { Move } from "./call-order.js";
import { type ExactPath, nativePath, within } from "./exact-path.js";
import { findTarget, type Target } from "./target.js";

/** The pauses between these many tries add up to about a second. */
const MOST_RENAME_TRIES = 64;

const HELD_OPEN = "the file is open, in this program or another, or it is read-only: close it, then try again";
const MOUNT_POINT =
  "it is a mount point, as a single file given to a container is: mount its folder instead, or write it in place with open()";
const NO_SYNC = "atomicWrite() needs fsync and fchmod, which Node's permission model disables: use open()";

/** The temporary file that takes the place of another, from its making to its rename. */
export class Replacement implements Cleanup {
  readonly #request: FileRequest;
  #target: ExactPath = "";
  /** `null` while there is no file of ours under a temporary name. */
  #temporary: string | Uint8Array | null = null;
  #fd = -1;
  /** The mode bits for when it is whole; `null` if it was made with them. */
  #mode: number | null = null;
  /** Whether the mode bits follow the old file's, rather than `permissions`. */
  #inherits = false;

  constructor(request: FileRequest) {
    this.#request = request;
  }

  get label(): string {
    return this.#request.label;
  }

  /** Makes the empty file beside the one that `start` leads to, and gives its descriptor. It goes when `owner` does. */
  *create(start: ExactPath, permissions: number | undefined, owner: object): FileTask<number> {
    const { O_WRONLY, O_CREAT, O_EXCL } = fs.constants;
    try {
      const { path, old } = yield* this.#findTarget(start);
      const temporary = nativePath(temporaryBeside(path));
      // Until it has the old file's owner and group, nobody else may open it.
      const firstMode = this.#request.permissions & (old ? 0o600 : 0o7777);
      this.#fd = yield* syscall("open", temporary, O_WRONLY | O_CREAT | O_EXCL, firstMode);
      this.#target = path;
      this.#inherits = permissions === undefined;
      this.#temporary = temporary;
      watch(owner, this);
      if (hasPermissionModel) yield* this.#assertMaySync();
      if (old) this.#mode = yield* inheritRights(this.#fd, path, old, permissions);
      return this.#fd;
    } catch (error) {
      throw this.#failure(error);
    }
  }

  /** Puts the file in the place of the old one, durably. `call` is from `beginCall`, and `check` may still throw. */
  *commit(call: number, move: (move: Move) => FileTask<void>, check?: () => void): FileTask<void> {
    try {
      if (this.#inherits) this.#mode = yield* heedRestriction(this.#fd, this.#target, this.#mode);
      if (this.#mode !== null) yield* syscall("fchmod", this.#fd, this.#mode);
      yield* syscall("fsync", this.#fd);
      yield* this.#close();
      yield* move({
        call,
        from: this.#temporary as string | Uint8Array,
        to: this.#target,
        rename: this.#rename(check),
      });
      yield* syncFolder(paths.dirname(this.#target));
    } catch (error) {
      throw this.#failure(error);
    }
  }

  /** Frees whatever `commit` has not. */
  *discard(): FileTask<void> {
    yield* attempt(this.#close());
    if (this.#temporary !== null) yield* attempt(syscall("unlink", this.#temporary));
    unwatch(this);
  }

  onCollected(): void {
    this.onExit();
  }

  onExit(): void {
    if (this.#temporary !== null) fs.rmSync(this.#temporary as string, { force: true });
  }

  *#findTarget(start: ExactPath): FileTask<Target> {
    const target = yield* findTarget(start, this.#request);
    if (target.old || !this.#request.createParents) return target;
    yield* makeParents(nativePath(start));
    return yield* findTarget(start, this.#request);
  }

  *#assertMaySync(): FileTask<void> {
    try {
      yield* syscall("fsync", this.#fd);
    } catch (error) {
      throw this.#failure(error, codeOf(error) === "ERR_ACCESS_DENIED" ? NO_SYNC : undefined);
    }
  }

  *#close(): FileTask<void> {
    const fd = this.#fd;
    this.#fd = -1;
    if (fd >= 0) yield* syscall("close", fd);
  }

  *#rename(check?: () => void): FileTask<void> {
    for (let failures = 0; this.#temporary !== null; failures++) {
      check?.();
      try {
        yield* syscall("rename", this.#temporary, nativePath(this.#target));
        this.#temporary = null;
      } catch (error) {
        const code = codeOf(error);
        if (!mayBeHeldOpen(code)) throw this.#failure(error, code === "EBUSY" ? MOUNT_POINT : undefined);
        if (failures === MOST_RENAME_TRIES) throw this.#failure(error, HELD_OPEN);
        // Virus scanners and indexers open a file for a moment after each change.
        yield (calls) => calls.pause("write", failures);
      }
    }
  }

  #failure(error: unknown, advice?: string): unknown {
    const { label, pathText } = this.#request;
    if (advice === undefined) return translated(error, label, pathText);
    const cause = error as NodeJS.ErrnoException;
    return osError(cause.code as string, cause.syscall ?? "replace", label, pathText, cause, advice);
  }
}

function temporaryBeside(path: ExactPath): ExactPath {
  const stem = paths
    .basename(path)
    .replace(/[^\w.-]/g, "_")
    .slice(0, 100);
  return within(paths.dirname(path), `.${stem}.${crypto.randomUUID()}.tmp`);
}

/** Makes the new name durable, where the system lets a folder be opened and synced. */
function* syncFolder(folder: ExactPath): FileTask<void> {
  let fd = -1;
  try {
    fd = yield* syscall("open", nativePath(folder), fs.constants.O_RDONLY, 0);
    yield* syscall("fsync", fd);
  } catch (error) {
    const impossible = ["EACCES", "EPERM", "EISDIR", "EINVAL", "ENOTSUP", "ERR_ACCESS_DENIED"];
    if (!impossible.includes(codeOf(error) ?? "")) throw error;
  } finally {
    if (fd >= 0) yield* attempt(syscall("close", fd));
  }
}
