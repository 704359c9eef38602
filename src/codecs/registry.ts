import { LookupError } from "../errors.js";
import { asText, describe } from "../support/arguments.js";
import { type Encoding, plainEncoding, utf8Sig, utf16, utf32 } from "./encoding.js";
import { utf8 } from "./utf8.js";
import { utf16be, utf16le } from "./utf16.js";
import { utf32be, utf32le } from "./utf32.js";

const known = [utf8Sig, utf16, utf32, ...[utf8, utf16le, utf16be, utf32le, utf32be].map(plainEncoding)];

/** The encoding that `name` stands for, or `LookupError`. */
export function findEncoding(name: string): Encoding {
  const found = known.find((encoding) => encoding.name === asText(name, "encoding"));
  if (found) return found;
  throw new LookupError(`unknown encoding ${describe(name)}`);
}
