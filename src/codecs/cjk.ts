import { createCjk } from "./multibyte/create.js";
import { setCjkSource } from "./registry.js";

/** Makes the Chinese, Japanese and Korean encodings available. Each table is expanded when it is first looked up. */
export function registerCjkCodecs(): void {
  // On Node, the first mention of `createCjk` loads the tables.
  setCjkSource((name) => createCjk(name));
}
