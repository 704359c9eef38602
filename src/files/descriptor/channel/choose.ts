import { builtin, fs } from "../../../host/builtins.js";
import { isLinux, isWindows, pathOfDescriptor, runsOnLibuv } from "../../../host/platform.js";
import { kernelFacts } from "../kernel-facts.js";
import type { Kind } from "../kind.js";
import { accessFlag, type FileRequest } from "../request.js";
import { Channel, PooledChannel } from "./channel.js";
import { EventChannel } from "./event-reader.js";
import { ConsoleChannel } from "./windows-console.js";

/** The device number of `/dev/ptmx`: opening it again would make another terminal. */
const TERMINAL_MASTER = 0x502;

/** The best way to a descriptor that may wait. On the asynchronous stack, a read through it can be aborted. */
export function chooseChannel(fd: number, kind: Kind, request: FileRequest, isAsynchronous: boolean): Channel {
  if (isWindows && runsOnLibuv && kind.isTerminal) return new ConsoleChannel(fd, isAsynchronous);
  if (!isAsynchronous && request.blocking) return new Channel(fd);
  const channel = isWindows ? null : nonBlocking(fd, kind, request);
  if (channel || !isAsynchronous) return channel ?? new Channel(fd);
  return fd === 0 && runsOnLibuv ? new EventChannel(kind.isTerminal) : new PooledChannel(fd);
}

/** A way that fails with `EAGAIN` rather than wait. Node has no `fcntl`, so this tries its side doors in turn. */
function nonBlocking(fd: number, { status }: Kind, request: FileRequest): Channel | null {
  const { O_NONBLOCK, O_NOCTTY } = fs.constants;
  const hasFlag = (): boolean => ((kernelFacts(fd)?.flags ?? 0) & O_NONBLOCK) !== 0;
  if (isLinux && hasFlag()) return new Channel(fd);
  try {
    if (isLinux && !status.isSocket() && status.rdev !== TERMINAL_MASTER) {
      // The best door: a description of our own, so that no other process sees the change.
      const own = fs.openSync(pathOfDescriptor(fd) as string, accessFlag(request.mode) | O_NONBLOCK | O_NOCTTY);
      return new Channel(own, () => Boolean(fs.closeSync(own)));
    }
  } catch {
    // It belongs to another user, or it is a pipe without a reader, which writing to the original reports properly.
  }
  try {
    if (fd <= 2) {
      // Making its own stream over a standard descriptor, Node's main thread mostly sets the flag, until it exits.
      Reflect.get(process, ["stdin", "stdout", "stderr"][fd]);
      return fd > 0 || hasFlag() ? new Channel(fd) : null;
    }
    if (!request.closefd || status.isCharacterDevice()) return null;
    const socket = new (builtin("node:net").Socket)({ fd, readable: false, writable: false }).unref();
    return new Channel(fd, () => Boolean(socket.destroy()));
  } catch {
    return null;
  }
}
