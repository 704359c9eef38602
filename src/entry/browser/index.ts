// What `layerio` is in a browser: all that needs no file system. A bundler refuses an import of the rest.
export { wrap } from "../../adapters/web/wrap.js";
export * from "../../codecs/index.js";
export * from "../../errors.js";
export * from "../../path-errors.js";
export * from "../../sync/index.js";
