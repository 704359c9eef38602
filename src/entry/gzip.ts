import { installNode } from "../install.js";

export { AsyncGzipFile } from "../compression/async-gzip-file.js";
export { GzipFile } from "../compression/gzip-file.js";
export { BadGzipFile } from "../compression/gzip-format.js";
export type { GzipOptions } from "../compression/options.js";
export { openGzip, openGzipAsync } from "../files/open-gzip.js";

installNode();
