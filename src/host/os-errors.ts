import { BlockingIOError, BrokenPipeError, OSError } from "../errors.js";
import {
  FileExistsError,
  FileNotFoundError,
  IsADirectoryError,
  NotADirectoryError,
  PermissionError,
} from "../path-errors.js";
import { builtin } from "./builtins.js";

/** For each code: its class, and the cause with its remedy. */
const KNOWN: Record<string, [type: typeof OSError, advice: string]> = {
  ENOENT: [FileNotFoundError, "no such file or directory: check the path and the working directory"],
  EEXIST: [FileExistsError, 'the file exists: use the mode "w" to replace it, or "a" to add to it'],
  EACCES: [PermissionError, "permission denied: check the rights to the file and its directory"],
  EPERM: [PermissionError, "operation not permitted: check the file's owner and attributes"],
  EISDIR: [IsADirectoryError, "it is a directory: name a file in it"],
  ENOTDIR: [NotADirectoryError, "a part of the path is not a directory: check the path"],
  EPIPE: [BrokenPipeError, "broken pipe: the reader has gone, so stop writing"],
  EAGAIN: [BlockingIOError, "it is not ready: try again later"],
  ENOSPC: [OSError, "no space left on device: free some, then try again"],
  EMFILE: [OSError, "too many open files: close some, or raise the limit"],
  ERR_ACCESS_DENIED: [PermissionError, "Node's permission model forbids it: see --allow-fs-read and --allow-fs-write"],
  EBADF: [OSError, "bad file descriptor: it is closed, or not open in this direction"],
};

/** The `code` of one of Node's errors, or of ours. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null | undefined)?.code;
}

/** Our error for the failure `code` of `syscall` on the file that `label` names. `advice` replaces the usual one. */
export function osError(
  code: string,
  syscall: string,
  label: string,
  path?: string,
  cause?: Error,
  advice?: string,
): OSError {
  const [Type, usual] = KNOWN[code] ?? [OSError, cause?.message.replace(/^\w+: |, \w+( '.*)?$/g, "") ?? "it failed"];
  const numbers: Record<string, number> = builtin("node:os").constants.errno;
  const errno = (cause as NodeJS.ErrnoException | undefined)?.errno ?? (-numbers[code] || undefined);
  return new Type(`cannot ${syscall} ${label} (${code}): ${advice ?? usual}`, {
    code,
    errno,
    syscall,
    path,
    ...(cause && { cause }),
  });
}

/** Our error for one of Node's system errors. Any other error is returned as it is. */
export function translated(error: unknown, label: string, path?: string): unknown {
  const { code, syscall, message, permission } = Object(error) as NodeJS.ErrnoException & { permission?: string };
  if (error instanceof OSError || typeof code !== "string") return error;
  if (code === "ERR_ACCESS_DENIED") {
    // With no `permission`, the call is disabled as a whole and no flag allows it.
    return osError(code, syscall ?? "access", label, path, error as Error, permission ? undefined : message);
  }
  if (typeof syscall !== "string") return error;
  return osError(code, syscall, label, path, error as Error);
}
