import { installNode } from "../install.js";

export { AsyncGzipFile, GzipFile } from "../compression/gzip-file.js";
export { BadGzipFile } from "../compression/gzip-format.js";
export type { GzipOptions } from "../compression/options.js";
export { openGzip, openGzipAsync } from "../files/open-gzip.js";

installNode();
