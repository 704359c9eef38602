// What `layerio/async` is in a browser: all that needs no file system. A bundler refuses an import of the rest.
export { toReadableStream, toWritableStream } from "../../adapters/web/to-web.js";
export { wrapAsync as wrap } from "../../adapters/web/wrap-async.js";
export { copy } from "../../async/copy.js";
export * from "../../async/index.js";
export { section } from "../../async/section.js";
export { decode, encode } from "../../codecs/convert.js";
export { DEFAULT_BUFFER_SIZE, SEEK_CUR, SEEK_END, SEEK_SET } from "../../engine/types.js";
export * from "../../errors.js";
export * from "../../path-errors.js";
export { openUrl } from "../../remote/open-url-web.js";
