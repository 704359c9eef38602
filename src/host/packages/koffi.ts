import type * as Koffi from "koffi";
import { onFirstUse, requireInstalled } from "./load.js";

/** The caller of system functions that Node lacks. */
export const loadKoffi: () => typeof Koffi = onFirstUse("koffi", "locking a file", () => requireInstalled("koffi"));
