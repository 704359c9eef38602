import type { FileHandle } from "node:fs/promises";
import type { CallOptions } from "../async/call-options.js";
import { awaitBoth } from "../async/io-base.js";
import { closedError } from "../engine/messages.js";
import type { StackPlan } from "../engine/stack.js";
import { AsyncFileIO } from "./async-file-io.js";
import { FILE } from "./descriptor/file-engine.js";
import { FileRequest } from "./descriptor/request.js";

/** A raw stream over the descriptor of a `FileHandle`, which stays the one to close it. */
export class FileHandleIO extends AsyncFileIO {
  readonly #handle: FileHandle;
  readonly #ownsHandle: boolean;

  constructor(handle: FileHandle, { modeText, closeInner }: StackPlan) {
    if (handle.fd < 0) throw closedError("the FileHandle");
    super(new FileRequest(handle.fd, modeText, { closefd: false }, { isLazy: true, sparesOffset: !closeInner }));
    this.#handle = handle;
    this.#ownsHandle = closeInner;
    const file = this[FILE];
    // The number may be given to another file as soon as the user closes the handle.
    (handle as unknown as NodeJS.EventEmitter).once?.("close", () => file.abandon());
  }

  override close(options?: CallOptions): Promise<void> {
    return awaitBoth(
      () => super.close(options),
      () => this.#ownsHandle && this.#handle.close(),
    );
  }
}
