import { COMPRESSION_OPTIONS, type CompressionOptions } from "../../compression/options.js";
import { STACK_OPTIONS, type StackOptions } from "../../engine/stack.js";
import { ValueError } from "../../errors.js";
import { translated } from "../../host/os-errors.js";
import { asOptions, wrongType } from "../../support/arguments.js";
import { asPath, type FileOptions } from "../descriptor/request.js";
import { type OpenPlan, planOpen } from "../open-arguments.js";
import { type ExactPath, fromWorkingDirectory } from "./exact-path.js";

/** The options of `atomicWrite`. */
export interface AtomicOptions extends StackOptions, CompressionOptions, Pick<FileOptions, "createParents"> {
  /** The mode bits of the file: exactly these if it replaces one, and less the umask if it is new. */
  permissions?: number | undefined;
}

const ATOMIC_OPTIONS = ["mode", ...STACK_OPTIONS, ...COMPRESSION_OPTIONS, "permissions", "createParents"];

export type Body = (stream: never) => unknown;

/** The arguments of `atomicWrite`, all checked before a file is touched. */
export interface ReplacementPlan extends OpenPlan {
  /** The path, made absolute. */
  start: ExactPath;
  body: Body;
  /** As they were given. */
  permissions: number | undefined;
}

export function planReplacement(file: unknown, body: unknown, given: object | undefined): ReplacementPlan {
  const path = asPath(file);
  const { mode = "w", ...options } = asOptions(given, ATOMIC_OPTIONS, "atomicWrite()") as AtomicOptions & {
    mode?: string;
  };
  const plan = planOpen(path, mode, options);
  if (plan.stack.mode.raw !== "wb") throw new ValueError(`the mode of atomicWrite() is "w" or "wb", not "${mode}"`);
  if (typeof body !== "function") throw wrongType("the body", "a function", body);
  try {
    return { ...plan, start: fromWorkingDirectory(path), body: body as Body, permissions: options.permissions };
  } catch (error) {
    throw translated(error, plan.request.label, plan.request.pathText);
  }
}
