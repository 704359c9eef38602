import { installNode } from "../install.js";

export * from "../codecs/index.js";
export type { Progress } from "../engine/progress.js";
export * from "../errors.js";
export type { AtomicOptions } from "../files/atomic/plan.js";
export { atomicWrite } from "../files/atomic-write.js";
export type { OpenEvent } from "../files/descriptor/open-event.js";
export { FileIO } from "../files/file-io.js";
export { lines } from "../files/lines.js";
export { open } from "../files/open.js";
export type { OpenOptions } from "../files/open-arguments.js";
export { openCode, setOpenCodeHook } from "../files/open-code.js";
export { openTemporary } from "../files/temporary/open-temporary.js";
export { readBytes, readText, writeBytes, writeText } from "../files/whole-file.js";
export { wrap } from "../files/wrap.js";
export { textEncoding } from "../host/warnings.js";
export * from "../path-errors.js";
export { input, print, stderr, stdin, stdout } from "../stdio/standard-streams.js";
export * from "../sync/index.js";

installNode();
