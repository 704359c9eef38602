import { type Position, parsePosition } from "../engine/text/position.js";
import { ValueError } from "../errors.js";
import { builtin } from "../host/builtins.js";
import { describe } from "../support/arguments.js";
import { NO_BYTES } from "../support/bytes.js";

/** How many bytes a place remembers of a file's beginning, and of what lies before its position. Part of the format. */
export const SAMPLE_BYTES = 1024;

/** A position in one generation of a log, with what it takes to find that generation again. */
export interface Place {
  readonly position: Position;
  /** How many whole lines before `position` reading is to begin; `"done"` if the file is not to be read at all. */
  readonly back: number | "done" | null;
  /** The codec that a mark picked, here or in an earlier generation; otherwise empty. */
  readonly codec: string;
  /** The inode number and the time of birth. Only a hint, since a copy has others and they may be reused. */
  readonly id: string;
  /** When the content was last known to change, in milliseconds. */
  readonly modified: number;
  /** The bytes that `head` is the digest of. With none, the place stands for whatever is written after `modified`. */
  readonly headStart: number;
  readonly headLength: number;
  readonly head: string;
  /** The digest of the bytes before `position`. */
  readonly tail: string;
}

export const START: Position = { offset: 0, state: 0, skip: 0 };

export function digest(data: Uint8Array | string): string {
  return builtin("node:crypto").createHash("sha256").update(data).digest("hex").slice(0, 16);
}

/** The place before all that is written after the time `modified`, or to the file `id`. */
export function emptyPlace(id: string, modified: number, codec = ""): Place {
  const none = digest(NO_BYTES);
  return { position: START, back: null, codec, id, modified, headStart: 0, headLength: 0, head: none, tail: none };
}

/** Users store these strings, so this form must be understood for good. A new form needs a new prefix. */
const PREFIX = "c1:";
const PLACE =
  /^(\d{1,16}:\d{1,16}:\d{1,16}),(|done|\d{1,16}),([a-z\d:_-]*),(|\d+-\d+),(\d{1,16}),(\d{1,16}),(\d{1,4}),([a-f\d]{16}),([a-f\d]{16})$/;
const CHECKSUM_LENGTH = 8;

/** Without it, a checkpoint that is cut off or has one wrong digit would pass for that of other content. */
const withChecksum = (text: string): string => `${text};${digest(text).slice(0, CHECKSUM_LENGTH)}`;

export function formatCheckpoint(places: readonly Place[]): string {
  return withChecksum(PREFIX + places.map(formatPlace).join(";"));
}

function formatPlace({ position, back, codec, id, modified, headStart, headLength, head, tail }: Place): string {
  const { offset, state, skip } = position;
  return `${offset}:${state}:${skip},${back ?? ""},${codec},${id},${modified},${headStart},${headLength},${head},${tail}`;
}

/** Whether `value` is meant as a checkpoint, of whatever version. */
export function isCheckpoint(value: unknown): value is string {
  return typeof value === "string" && value.startsWith("c");
}

/** The places of a checkpoint, oldest first. There is at least one. */
export function parseCheckpoint(checkpoint: string): Place[] {
  if (!checkpoint.startsWith(PREFIX) && /^c\d+:/.test(checkpoint)) {
    throw new ValueError(`the checkpoint ${describe(checkpoint)} is of an unknown version: update layerio`);
  }
  const text = checkpoint.slice(0, -CHECKSUM_LENGTH - 1);
  const places = text.slice(PREFIX.length).split(";").map(parsePlace);
  if (withChecksum(text) !== checkpoint || !places.every((place) => place !== null)) {
    throw new ValueError(`the checkpoint ${describe(checkpoint)} is damaged: store all of it, unchanged`);
  }
  return places;
}

function parsePlace(text: string): Place | null {
  const fields = PLACE.exec(text);
  if (fields === null) return null;
  const [, position, back, codec, id, modified, headStart, headLength, head, tail] = fields;
  return {
    position: parsePosition(`p1:${position}`),
    back: back === "" ? null : back === "done" ? back : Number(back),
    codec,
    id,
    modified: Number(modified),
    headStart: Number(headStart),
    headLength: Number(headLength),
    head,
    tail,
  };
}
