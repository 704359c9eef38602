import type { Socket } from "node:net";
import { parseMode, type RawMode } from "../../engine/mode.js";
import { asBoolean, asOptions, hasMethod, wrongType } from "../../support/arguments.js";
import { ChunkOutput } from "../chunk-output.js";
import { ChunkStream } from "../chunk-stream.js";
import type { NodeDuplex } from "./node-types.js";
import { NodeSink, NodeSource } from "./stream-ends.js";

/** A socket as a raw stream. Its directions are independent: each can end while the other goes on. */
export class SocketIO extends ChunkStream {
  /** `mode` says which directions to use. Closing a stream that only writes ends just that direction. */
  constructor(socket: NodeDuplex, mode: RawMode = "r+", options?: { closeInner?: boolean | undefined }) {
    const { reads, writes } = parseMode(mode);
    const ownsStream = asBoolean(asOptions(options, ["closeInner"], "SocketIO").closeInner, "closeInner", true);
    if (!["pipe", "read", "write"].every((method) => hasMethod(socket, method))) {
      throw wrongType("the socket", "a net.Socket or another duplex stream", socket);
    }
    const { remoteAddress, remotePort } = socket as Socket;
    const label = remoteAddress ? `the socket to ${remoteAddress}:${remotePort}` : "the socket";
    const terms = { label, ownsStream, isSocket: true };
    const sink = writes ? new NodeSink(socket, terms, !reads) : null;
    super(
      { label, source: reads ? new NodeSource(socket, terms, sink) : null, sink: sink && new ChunkOutput(sink) },
      ownsStream,
    );
  }
}
