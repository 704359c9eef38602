import { paths } from "../../host/builtins.js";
import { type FileTask, syscall } from "./syscalls.js";

/** Makes the folders above `path` that are missing. A path of bytes need not be UTF-8. */
export function* makeParents(path: string | Uint8Array): FileTask<void> {
  const folder =
    typeof path === "string"
      ? paths.dirname(path)
      : Buffer.from(paths.dirname(Buffer.from(path).toString("latin1")), "latin1");
  yield* syscall("mkdir", folder, { recursive: true });
}
