// The failures to reach a file by its name. They lie apart so that a bundle which opens none can leave them out.
import { brand } from "./brand.js";
import { OSError } from "./errors.js";

/** The file, or a directory on the way to it, does not exist. */
export class FileNotFoundError extends OSError {
  override name = "FileNotFoundError";
  protected static override defaultCode = "ENOENT";
}

/** Mode `"x"` met a file that is already there. */
export class FileExistsError extends OSError {
  override name = "FileExistsError";
  protected static override defaultCode = "EEXIST";
}

/** The process lacks the right to do this to the file. */
export class PermissionError extends OSError {
  override name = "PermissionError";
  protected static override defaultCode = "EACCES";
}

/** The path names a directory where a file is needed. */
export class IsADirectoryError extends OSError {
  override name = "IsADirectoryError";
  protected static override defaultCode = "EISDIR";
}

/** A part of the path that must be a directory is not one. */
export class NotADirectoryError extends OSError {
  override name = "NotADirectoryError";
  protected static override defaultCode = "ENOTDIR";
}

const CLASSES = { FileNotFoundError, FileExistsError, PermissionError, IsADirectoryError, NotADirectoryError };
for (const [name, type] of Object.entries(CLASSES)) brand(type, name);
