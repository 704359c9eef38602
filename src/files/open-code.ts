import { ValueError } from "../errors.js";
import { asText, wrongType } from "../support/arguments.js";
import type { BufferedIOBase } from "../sync/buffered-io-base.js";
import { open } from "./open.js";

type OpenCodeHook = (path: string) => BufferedIOBase;

let openCodeHook: OpenCodeHook | null = null;

/** Opens a file whose content will be run as code: like `open(path, "rb")`, unless a hook has been set. */
export function openCode(path: string): BufferedIOBase {
  const checked = asText(path, "the path");
  return openCodeHook ? openCodeHook(checked) : open(checked, "rb");
}

/** Has `hook` serve `openCode`, so that it can verify what is run. It is set once: later code cannot take it away. */
export function setOpenCodeHook(hook: OpenCodeHook): void {
  if (typeof hook !== "function") throw wrongType("the hook", "a function", hook);
  if (openCodeHook) throw new ValueError("the hook of openCode is set already, and cannot be replaced");
  openCodeHook = hook;
}
