import { paths } from "../../host/builtins.js";
import { isWindows } from "../../host/platform.js";
import { pathText } from "../descriptor/request.js";

/** A path with one character for each byte, so that one that is not UTF-8 survives being cut and joined. */
export type ExactPath = string;

export function exactPath(path: string | Uint8Array): ExactPath {
  return Buffer.from(path).toString("latin1");
}

/** What `node:fs` takes. It is a string where that is possible, since only those may be long on Windows. */
export function nativePath(path: ExactPath): string | Uint8Array {
  const bytes = Buffer.from(path, "latin1");
  const text = bytes.toString();
  return exactPath(text) === path ? text : bytes;
}

/** Joins without tidying, because `..` after a symbolic link is not what it seems. */
export function within(folder: ExactPath, path: ExactPath): ExactPath {
  if (isWindows) return paths.resolve(folder, path);
  return paths.isAbsolute(path) ? path : `${folder}/${path}`;
}

/** Windows tidies every path before it looks at the disk, and has a working directory for each drive: `C:b.txt`. */
export function fromWorkingDirectory(path: string | Uint8Array): ExactPath {
  if (isWindows) return exactPath(paths.resolve(pathText(path)));
  const exact = exactPath(path);
  return paths.isAbsolute(exact) ? exact : within(exactPath(process.cwd()), exact);
}
