import { ValueError } from "../../errors.js";
import { asCount, describe } from "../../support/arguments.js";
import type { TextPosition } from "../types.js";

/** A place in text: start a decoder in `state` at the byte `offset`, and pass over `skip` UTF-16 units. */
export interface Position {
  offset: number;
  state: number;
  skip: number;
}

/** Users store these strings, so this form must be understood for good. A new form needs a new prefix. */
const STRING_FORM = /^p1:(\d{1,16}):(\d{1,16}):(\d{1,16})$/;

export function formatPosition({ offset, state, skip }: Position): TextPosition {
  return state === 0 && skip === 0 ? offset : `p1:${offset}:${state}:${skip}`;
}

export function parsePosition(position: unknown): Position {
  if (typeof position !== "string") return { offset: asCount(position, "the position"), state: 0, skip: 0 };
  const fields = STRING_FORM.exec(position)?.slice(1).map(Number);
  if (!fields?.every(Number.isSafeInteger)) {
    throw new ValueError(
      `${describe(position)} is not a text position: pass what tell() returned, a number as a number`,
    );
  }
  return { offset: fields[0], state: fields[1], skip: fields[2] };
}
