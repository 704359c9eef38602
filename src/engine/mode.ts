import { ValueError } from "../errors.js";
import { asText, describe } from "../support/arguments.js";

type Access = "r" | "w" | "x" | "a";
type Both<A extends string, B extends string> = `${A}${B}` | `${B}${A}`;
type All<A extends string, B extends string, C extends string> = Both<Both<A, B>, C> | Both<Both<A, C>, B>;

/** A mode that gives text. */
export type TextMode = Access | Both<Access, "+" | "t"> | All<Access, "+", "t">;
/** A mode that gives bytes to read. */
export type BinaryReadMode = Both<"r", "b">;
/** A mode that takes bytes. */
export type BinaryWriteMode = Both<"w" | "x" | "a", "b">;
/** A mode that reads and writes bytes. */
export type BinaryUpdateMode = All<Access, "+", "b">;
/** A mode that gives bytes. */
export type BinaryMode = BinaryReadMode | BinaryWriteMode | BinaryUpdateMode;
/** A mode of a raw file, where the `b` is optional. */
export type RawMode = BinaryMode | Access | Both<Access, "+">;

export interface ParsedMode {
  access: Access;
  reads: boolean;
  writes: boolean;
  binary: boolean;
  /** The mode of the raw stream, such as `"wb+"`. */
  raw: BinaryMode;
}

export function parseMode(value: unknown): ParsedMode {
  const mode = asText(value, "the mode");
  const access = /[rwxa]/.exec(mode)?.[0] as Access | undefined;
  const updates = mode.includes("+");
  const binary = mode.includes("b");
  if (!access || mode.length !== 1 + Number(updates) + Number(binary || mode.includes("t"))) {
    throw new ValueError(
      `invalid mode ${describe(mode)}: give one of r, w, x and a, then perhaps +, then perhaps b or t`,
    );
  }
  const raw = `${access}b${updates ? "+" : ""}` as BinaryMode;
  return { access, reads: access === "r" || updates, writes: access !== "r" || updates, binary, raw };
}
