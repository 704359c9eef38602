import type { Stats } from "node:fs";
import { UnsupportedOperation } from "../../errors.js";
import { paths } from "../../host/builtins.js";
import { codeOf, osError } from "../../host/os-errors.js";
import { listsDescriptors } from "../../host/platform.js";
import type { FileRequest } from "../descriptor/request.js";
import { attempt, type FileTask, syscall } from "../descriptor/syscalls.js";
import { type ExactPath, exactPath, nativePath, within } from "./exact-path.js";

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** The file that is to be replaced. */
export interface Target {
  /** It has no symbolic link in it, as far as those can be read. */
  readonly path: ExactPath;
  /** `null` if there is no file yet. */
  readonly old: Stats | null;
}

/** Follows the links from `start`, and refuses an end that a rename cannot replace. */
export function* findTarget(start: ExactPath, { label, pathText }: FileRequest): FileTask<Target> {
  let path = start;
  for (let links = 0; links < MOST_LINKS; links++) {
    const realFolder = yield* attempt(syscall("realpath", nativePath(paths.dirname(path)), "buffer"));
    const folder = realFolder ? exactPath(realFolder) : paths.dirname(path);
    if (listsDescriptors(folder)) {
      throw new UnsupportedOperation(`cannot replace ${label}: it stands for an open descriptor. Use open()`);
    }
    const old = yield* statusOf(path);
    if (old?.isDirectory() || path.endsWith("/")) throw osError("EISDIR", "open", label, pathText);
    if (old === null || old.isFile()) return { path: within(folder, paths.basename(path)), old };
    if (!old.isSymbolicLink()) {
      throw new UnsupportedOperation(`cannot replace ${label}: it is not a regular file. Use open()`);
    }
    path = within(folder, exactPath(yield* syscall("readlink", nativePath(path), "buffer")));
  }
  throw osError("ELOOP", "open", label, pathText);
}

function* statusOf(path: ExactPath): FileTask<Stats | null> {
  try {
    return yield* syscall("lstat", nativePath(path));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return null;
    throw error;
  }
}
