import type { FileHandle } from "node:fs/promises";
import type { Duplex } from "node:stream";
import { type Adapter, adaptEnds } from "../adapters/adapt.js";
import { type AsyncWrap, wrapWith } from "../adapters/async-wrap.js";
import { SocketIO } from "../adapters/node/socket-io.js";
import { readableSource, writableSink } from "../adapters/node/stream-ends.js";
import { adaptWeb, type WebSource } from "../adapters/web/from-web.js";
import { ASYNC_KIT } from "../compression/async-kit.js";
import type { CompressionOptions } from "../compression/options.js";
import type { WrapOptions } from "../engine/stack.js";
import { ValueError } from "../errors.js";
import { hasMethod } from "../support/arguments.js";
import { FileHandleIO } from "./file-handle-io.js";

/** What the asynchronous `wrap` takes. Node's streams and handles are named by shape, so no Node types are needed. */
export type NodeSource =
  | WebSource
  | { readonly readable: boolean; pause(): unknown }
  | { readonly writable: boolean; cork(): unknown }
  | { readonly fd: number; datasync(): Promise<void> };

/** @internal */
export const adaptNode: Adapter = (source, plan) => {
  if (hasMethod(source, "datasync")) return new FileHandleIO(source as FileHandle, plan);
  if (!hasMethod(source, "pipe") || !hasMethod(source, "on")) return adaptWeb(source, plan);
  const stream = source as Duplex;
  const label = `the ${stream.constructor.name}`;
  if (plan.mode.reads && stream.readableEncoding) {
    throw new ValueError(
      `cannot wrap ${label}: setEncoding() has made it give text. Pass { encoding } to wrap() instead`,
    );
  }
  const { closeInner } = plan;
  if (hasMethod(stream, "destroySoon") && hasMethod(stream, "read"))
    return new SocketIO(stream, plan.mode.raw, { closeInner });
  return adaptEnds(
    label,
    plan,
    hasMethod(stream, "read") ? () => readableSource(stream, label, closeInner) : null,
    hasMethod(stream, "write") ? () => writableSink(stream, label, closeInner) : null,
  );
};

/**
 * Builds the layers of `open` over a Node stream or socket, a `FileHandle`, a web stream, a `Response`, a `Blob`,
 * bytes, an iterable of byte chunks, or one of our binary streams of either stack. Returns at once.
 */
export const wrap = ((source: unknown, second?: unknown, third?: WrapOptions) =>
  wrapWith(ASYNC_KIT, adaptNode, source, second, third)) as AsyncWrap<NodeSource, CompressionOptions>;
