import type * as Jschardet from "jschardet";
import { onFirstUse, requireInstalled } from "./load.js";

/** The guesser of encodings. */
export const loadJschardet: () => typeof Jschardet = onFirstUse("jschardet", "guessing an encoding", () =>
  requireInstalled("jschardet"),
);
