import { installNode } from "../node/install.js";

export { copy } from "../async/copy.js";
export * from "../async/index.js";
export { DEFAULT_BUFFER_SIZE, SEEK_CUR, SEEK_END, SEEK_SET, type TextPosition } from "../engine/types.js";
export * from "../errors.js";
export { atomicWrite } from "../node/async/atomic-write.js";
export { AsyncFileIO } from "../node/async/file-io.js";
export { type Follower, type FollowOptions, follow } from "../node/async/follow.js";
export { wrap } from "../node/async/from-node.js";
export { lines } from "../node/async/lines.js";
export { type AsyncOpenOptions, open } from "../node/async/open.js";
export { SocketIO } from "../node/async/socket-io.js";
export { stderr, stdin, stdout } from "../node/async/stdio.js";
export { toReadable, toWritable } from "../node/async/to-node.js";
export { toReadableStream, toWritableStream } from "../web/to-web.js";

installNode();
