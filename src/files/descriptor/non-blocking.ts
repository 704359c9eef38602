import type { Stats } from "node:fs";
import { fs } from "../../host/builtins.js";
import { describeDescriptor } from "./offset.js";
import { accessFlag, type FileRequest } from "./request.js";

/** A way to reach a pipe, socket or terminal that fails with `EAGAIN` rather than wait. */
export interface NonBlocking {
  readonly fd: number;
  /** Frees what this holds. Tells whether that has closed the original descriptor too. */
  release(): boolean;
}

/** The device number of `/dev/ptmx`: opening it again would make another terminal. */
const TERMINAL_MASTER = 0x502;

/** Node has no `fcntl`, so this tries its side doors in turn. If none opens, the descriptor may still block. */
export function nonBlocking(fd: number, status: Stats, request: FileRequest): NonBlocking {
  const { O_NONBLOCK, O_NOCTTY } = fs.constants;
  const same = { fd, release: (): boolean => false };
  if ((describeDescriptor(fd)?.flags ?? 0) & O_NONBLOCK) return same;
  try {
    if (process.platform === "linux" && !status.isSocket() && status.rdev !== TERMINAL_MASTER) {
      // The best door: a description of our own, so that no other process sees the change.
      const own = fs.openSync(`/proc/self/fd/${fd}`, accessFlag(request.mode) | O_NONBLOCK | O_NOCTTY);
      return { fd: own, release: () => Boolean(fs.closeSync(own)) };
    }
    if (fd <= 2) {
      // Making its own stream over a standard descriptor, Node sets the flag, and clears it again at exit.
      Reflect.get(process, ["stdin", "stdout", "stderr"][fd]);
    } else if (request.closefd && !status.isCharacterDevice()) {
      const { Socket } = process.getBuiltinModule("node:net");
      const socket = new Socket({ fd, readable: false, writable: false }).unref();
      return { fd, release: () => Boolean(socket.destroy()) };
    }
  } catch {
    // A pipe without a reader cannot be opened again, and writing to the original reports that properly.
  }
  return same;
}
