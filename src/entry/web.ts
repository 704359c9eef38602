export { copy as copyAsync } from "../async/copy.js";
export * from "../async/index.js";
export * from "../codecs/index.js";
export * from "../errors.js";
export * from "../sync/index.js";
export { wrapAsync } from "../web/from-web.js";
export { OpfsIO } from "../web/opfs.js";
export { toReadableStream, toWritableStream } from "../web/to-web.js";
export { wrap } from "../web/wrap.js";
