import { ASYNC_KIT } from "../compression/async-kit.js";
import type { CompressionOptions } from "../compression/options.js";
import { type OpenUrl, openUrlWith, type UrlOptions } from "./open-url.js";

/**
 * Reads an HTTP resource like a file, with GET requests only. Where the server honours ranges, the stream can seek
 * and a dropped connection is resumed. A resource that changes on the way is an error.
 */
export const openUrl = ((url: unknown, second?: unknown, third?: UrlOptions) =>
  openUrlWith(ASYNC_KIT, url, second, third)) as OpenUrl<CompressionOptions>;
