import type { Socket } from "node:net";
import { parseMode, type RawMode } from "../../engine/mode.js";
import { asBoolean, asOptions, hasMethod, wrongType } from "../../support/arguments.js";
import { type ChunkSink, type ChunkSource, ChunkStream } from "../chunk-stream.js";
import type { NodeDuplex } from "./node-types.js";
import { readableSource, writableSink } from "./stream-ends.js";

/** A socket as a raw stream. Its directions are independent: each can end while the other goes on. */
export class SocketIO extends ChunkStream {
  /** `mode` says which directions to use. Closing a stream that only writes ends just that direction. */
  constructor(socket: NodeDuplex, mode: RawMode = "r+", options?: { closeInner?: boolean | undefined }) {
    const { reads, writes } = parseMode(mode);
    const ownsSocket = asBoolean(asOptions(options, ["closeInner"], "SocketIO").closeInner, "closeInner", true);
    if (!["pipe", "read", "write"].every((method) => hasMethod(socket, method))) {
      throw wrongType("the socket", "a net.Socket or another duplex stream", socket);
    }
    const { remoteAddress, remotePort } = socket as Socket;
    const label = remoteAddress ? `the socket to ${remoteAddress}:${remotePort}` : "the socket";
    const source = reads ? lingeringSource(socket, label, ownsSocket) : null;
    super({ label, source, sink: writes ? halfOpenSink(socket, label, ownsSocket, reads) : null }, ownsSocket);
  }
}

const QUIET_MS = 50;
const MOST_LINGERING_ROUNDS = 40;

/** Closing a TCP socket that has unread input resets it, which discards output on its way. So the input goes first. */
function lingeringSource(socket: NodeDuplex, label: string, ownsSocket: boolean): ChunkSource {
  const source = readableSource(socket, label, ownsSocket);
  function discard(): boolean {
    const hadInput = socket.readableLength > 0;
    while (socket.read() !== null);
    return hadInput;
  }
  return {
    ...source,
    async cancel(isWaiting) {
      let isArriving = socket.writableFinished && (socket as Socket).bytesWritten > 0 && discard();
      const onInput = (): void => {
        if (discard()) isArriving = true;
      };
      socket.on("readable", onInput);
      for (let round = 0; isArriving && !socket.destroyed && round < MOST_LINGERING_ROUNDS; round++) {
        isArriving = false;
        await new Promise((resolve) => setTimeout(resolve, QUIET_MS));
      }
      socket.off("readable", onInput);
      source.cancel(isWaiting);
    },
  };
}

function halfOpenSink(socket: NodeDuplex, label: string, ownsSocket: boolean, isRead: boolean): ChunkSink {
  const sink = writableSink(socket, label, ownsSocket);
  const { allowHalfOpen } = socket;
  // Otherwise Node would end our direction as soon as the peer ends its own.
  socket.allowHalfOpen = true;
  return {
    ...sink,
    release() {
      sink.release();
      socket.allowHalfOpen = allowHalfOpen;
      // A socket closes only once its input has been read to the end.
      if (ownsSocket && !isRead && socket.readableFlowing === null) socket.resume();
    },
  };
}
