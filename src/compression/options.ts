import type { LayerOptions } from "../engine/types.js";

/** The options of a gzip layer. */
export interface GzipOptions extends LayerOptions {
  /** From 0 (store) and 1 (fastest) to 9 (smallest). The default is 6, as in the `gzip` program. */
  level?: number | undefined;
  /** The time to put in the header, in seconds since 1970. The default is 0, which stands for none. */
  mtime?: number | undefined;
}

/** A mode of a gzip layer. */
export type GzipMode = "r" | "w" | "x" | "a" | "rb" | "wb" | "xb" | "ab";

/** The options that put a compression layer in the place of the buffer. */
export interface CompressionOptions {
  /** The format. `"auto"` reads by content and writes by the file's name, and passes anything else through. */
  compression?: "gzip" | "zstd" | "brotli" | "auto" | null | undefined;
  /** How hard to compress: 0 to 9 for gzip (6 by default), 1 to 22 for zstd (3), and 0 to 11 for brotli (5). */
  level?: number | undefined;
}

export const COMPRESSION_OPTIONS: readonly string[] = ["compression", "level"];
