import type * as Koffi from "koffi";
import { loadPackage } from "./load.js";

let koffi: unknown;

/** The caller of system functions that Node lacks. It has native code, so it stays out of bundles. */
export function loadKoffi(): typeof Koffi {
  koffi ??= loadPackage("koffi", "locking a file");
  return koffi as typeof Koffi;
}
