import { installNode } from "../install.js";

export { SocketIO } from "../adapters/node/socket-io.js";
export { toReadable, toWritable } from "../adapters/node/to-node.js";
export { toReadableStream, toWritableStream } from "../adapters/web/to-web.js";
export { copy } from "../async/copy.js";
export * from "../async/index.js";
export { section } from "../async/section.js";
export { decode, encode } from "../codecs/convert.js";
export type { Progress } from "../engine/progress.js";
export { DEFAULT_BUFFER_SIZE, SEEK_CUR, SEEK_END, SEEK_SET, type TextPosition } from "../engine/types.js";
export * from "../errors.js";
export { atomicWrite } from "../files/async-atomic-write.js";
export { AsyncFileIO } from "../files/async-file-io.js";
export { lines } from "../files/async-lines.js";
export { type AsyncOpenOptions, open } from "../files/async-open.js";
export { readBytes, readText, writeBytes, writeText } from "../files/async-whole-file.js";
export { wrap } from "../files/async-wrap.js";
export type { AtomicOptions } from "../files/atomic/plan.js";
export { openTemporary } from "../files/temporary/async-open-temporary.js";
export { type Follower, type FollowOptions, follow } from "../follow/follow.js";
export * from "../path-errors.js";
export type { UrlOptions } from "../remote/open-url.js";
export { openUrl } from "../remote/open-url-node.js";
export { stderr, stdin, stdout } from "../stdio/async-standard-streams.js";

installNode();
