// The directives stand in doc comments so that they reach the declarations, which then work without @types/node.
// biome-ignore-all lint/suspicious/noTsIgnore: whether there is an error depends on the user's project

/** Node's `stream.Readable`. */
/** @ts-ignore */
export type NodeReadable = import("node:stream").Readable;

/** Node's `stream.Writable`. */
/** @ts-ignore */
export type NodeWritable = import("node:stream").Writable;

/** Node's `stream.Duplex`, such as a `net.Socket`. */
/** @ts-ignore */
export type NodeDuplex = import("node:stream").Duplex;
