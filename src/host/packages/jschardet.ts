import type * as Jschardet from "jschardet";
import { loadPackage } from "./load.js";
import requireJschardet from "./require-jschardet.cjs";

let jschardet: unknown;

/** The guesser of encodings. A bundle has it if it was installed at the build. */
export function loadJschardet(): typeof Jschardet {
  jschardet ??= requireJschardet() ?? loadPackage("jschardet", "guessing an encoding");
  return jschardet as typeof Jschardet;
}
