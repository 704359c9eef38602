import { installNode } from "../node/install.js";

export { BadGzipFile } from "../node/gzip/format.js";
export { AsyncGzipFile, GzipFile } from "../node/gzip/gzip-file.js";
export { openGzip, openGzipAsync } from "../node/gzip/open-gzip.js";
export type { GzipOptions } from "../node/gzip/options.js";

installNode();
