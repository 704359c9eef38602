import type { Socket } from "node:net";
import { type ChunkSink, ChunkStream } from "../../async/chunk-stream.js";
import { hasMethod } from "../../engine/internals.js";
import { parseMode, type RawMode } from "../../engine/mode.js";
import { asBoolean, asOptions, wrongType } from "../../support/arguments.js";
import type { NodeDuplex } from "./node-types.js";
import { readableSource, writableSink } from "./stream-ends.js";

/** A socket as a raw stream. Its directions are independent: each can end while the other goes on. */
export class SocketIO extends ChunkStream {
  /** `mode` says which directions to use. Closing a stream that only writes ends just that direction. */
  constructor(socket: NodeDuplex, mode: RawMode = "r+", options?: { closeInner?: boolean | undefined }) {
    const { reads, writes } = parseMode(mode);
    const ownsSocket = asBoolean(asOptions(options, ["closeInner"], "SocketIO").closeInner, "closeInner", true);
    if (!["pipe", "read", "write"].every((method) => hasMethod(Object(socket), method))) {
      throw wrongType("the socket", "a net.Socket or another duplex stream", socket);
    }
    const { remoteAddress, remotePort } = socket as Socket;
    const label = remoteAddress ? `the socket to ${remoteAddress}:${remotePort}` : "the socket";
    const source = reads ? readableSource(socket, label) : null;
    super({ label, source, sink: writes ? halfOpenSink(socket, label, ownsSocket, reads) : null }, ownsSocket);
  }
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
