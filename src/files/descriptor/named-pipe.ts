// Opening a named pipe waits for its other end. On Node's pool that would take one of four threads, which nothing can
// free and even `process.exit` waits for. So the asynchronous stack opens without waiting, and does the waiting here.
import { ask } from "../../engine/task.js";
import { builtin, fs } from "../../host/builtins.js";
import { codeOf } from "../../host/os-errors.js";
import { isPipe, runsOnLibuv } from "../../host/platform.js";
import { NO_BYTES } from "../../support/bytes.js";
import { reopen } from "./reopen.js";
import type { FileRequest } from "./request.js";
import { attempt, type FileTask, type Syscalls, syscall } from "./syscalls.js";

/** What a pipe holds on Linux, so that no message is cut. */
const PIPE_BYTES = 65536;

/** Opens `path` with `O_NONBLOCK`. Tries again while it is a pipe that nobody reads, or a file that is leased. */
export function* openWithoutBlocking(path: string | Uint8Array, request: FileRequest): FileTask<number> {
  const { O_CREAT, O_NONBLOCK } = fs.constants;
  for (let failures = 0; ; failures++) {
    // A pipe that is removed meanwhile must not come back as a regular file.
    const flags = failures === 0 ? request.flags : request.flags & ~O_CREAT;
    try {
      return yield* syscall("open", path, flags | O_NONBLOCK, request.permissions);
    } catch (error) {
      const code = codeOf(error);
      if (code !== "EAGAIN" && !(code === "ENXIO" && isPipe(yield* syscall("stat", path)))) throw error;
    }
    yield (calls) => calls.pause("write", failures);
  }
}

/**
 * Waits until the pipe that `file` has opened for reading has had a writer. It may change `file.fd` for another. The only
 * way to see a silent writer is to try a read, so this gives what that may have taken.
 */
export function* awaitWriter(file: { fd: number; request: FileRequest }): FileTask<Uint8Array> {
  const { O_RDONLY } = fs.constants;
  const second = runsOnLibuv ? yield* attempt(reopen(file.fd, file.request.absolutePath, O_RDONLY)) : null;
  let watcher: Watcher | null = null;
  if (second !== null) {
    // Only the first descriptor has been there for every writer.
    const first = file.fd;
    file.fd = second;
    watcher = watchForInput(first);
  }
  const room = new Uint8Array(PIPE_BYTES);
  try {
    for (let failures = 0; !watcher?.destroyed; failures++) {
      const count = yield* ask((calls: Syscalls) => calls.read(file.fd, room, null));
      if (count > 0) return room.subarray(0, count);
      yield (calls) => calls.pause("read", failures);
    }
  } catch (error) {
    if (codeOf(error) !== "EAGAIN") throw error;
  } finally {
    watcher?.destroy();
  }
  return NO_BYTES;
}

interface Watcher {
  readonly destroyed: boolean;
  destroy(): void;
}

/**
 * Takes over `fd`, and destroys itself once that has data or a writer has left, even one that wrote nothing. It reads
 * nothing: libuv answers a buffer of no length with `ENOBUFS`.
 */
function watchForInput(fd: number): Watcher {
  const options = { fd, writable: false, onread: { buffer: NO_BYTES, callback: () => false } };
  return new (builtin("node:net").Socket)(options).on("error", () => {});
}
