import { installNode } from "../node/install.js";

export * from "../codecs/index.js";
export * from "../errors.js";
export { atomicWrite } from "../node/atomic-write.js";
export { FileIO } from "../node/file-io.js";
export { lines } from "../node/lines.js";
export { open } from "../node/open.js";
export { openCode, setOpenCodeHook } from "../node/open-code.js";
export type { OpenEvent } from "../node/open-event.js";
export type { OpenOptions } from "../node/open-plan.js";
export { input, print, stderr, stdin, stdout } from "../node/stdio.js";
export { textEncoding } from "../node/warnings.js";
export * from "../sync/index.js";
export { wrap } from "../sync/wrap.js";

installNode();
