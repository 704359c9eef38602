// What the names of rotated files say: whether they belong to a log, and in which order.
import { paths } from "../../host/builtins.js";
import type { Status } from "../status.js";

/** The name of a file that may be a generation of a log. */
export interface RotatedName {
  /** The name without its extension of compression. */
  readonly plainName: string;
  readonly isCompressed: boolean;
  /** The same for all names that one scheme makes. */
  readonly scheme: string;
  /** Whether only a rotation would make such a name. Otherwise it may as well be another log's, or a backup's. */
  readonly isCertain: boolean;
  /** Whether words in it tell of another log, as in `app-all.log`, which may well have the same lines. */
  readonly isForeign: boolean;
  readonly order: "number" | "date" | "time";
  readonly numbers: readonly number[];
}

const COMPRESSED = /\.(gz|zst|br|bz2|xz|lz4|lzma|zip|Z)$/;
const NUMBER = /^[._-]\d{1,5}$/;
const DATE = /^[._-](\d{6,}|\d{4}[._-]\d\d|\d\d[._-]\d\d[._-]\d\d)[\d._:T-]*Z?$/;
/** Of the numbers that a process may have, those that do not read as a month or a day. */
const PROCESS_ID = /^[._-](?!(20\d\d(0[1-9]|1[0-2])|\d\d(0[1-9]|1[0-2])[0-3]\d)$)[1-9]\d{5,6}$/;
/** Words that people and programs put in the name of a copy. */
const COPY_WORDS = /archived?|back(up)?|bak|copy|last|old|orig|prev(ious)?|rotated|saved?|te?mp|yesterday/gi;

/** What `name` is to the log `logName`; `null` if it is nothing to it. */
export function parseName(logName: string, name: string): RotatedName | null {
  const plainName = name.replace(COMPRESSED, "");
  const { name: stem, ext } = paths.parse(logName);
  if (name === logName || !plainName.startsWith(stem)) return null;
  const isSuffix = plainName.startsWith(logName);
  const isInfix = !isSuffix && plainName.endsWith(ext);
  const stamp = plainName.slice((isSuffix ? logName : stem).length, isInfix ? -ext.length : undefined);
  const digits = stamp.match(/\d+/g) ?? [];
  const isNumber = NUMBER.test(stamp);
  const isDate = DATE.test(stamp) && (isSuffix || !PROCESS_ID.test(stamp));
  const hasDate = isDate || (isSuffix && /\d{4}/.test(stamp));
  const width = digits[0]?.length ?? 0;
  return {
    plainName,
    isCompressed: plainName !== name,
    scheme: `${isSuffix}/${isInfix}/${isDate ? stamp[0] + width : stamp.replace(/\d+/g, "0")}`,
    isCertain: isDate ? isSuffix || isInfix : isNumber && isSuffix && stamp[0] === ".",
    isForeign: !hasDate && /\p{L}/u.test(stamp.replace(COPY_WORDS, "")),
    order: isNumber ? "number" : isDate && startsWithLargestUnit(digits[0] ?? "") ? "date" : "time",
    numbers: digits.map(Number),
  };
}

/** A year, with or without the rest of a date, or a count of seconds. A date with the day first does not sort. */
function startsWithLargestUnit(digits: string): boolean {
  return digits.length > 8 || /^20\d\d((0\d|1[0-2])(\d\d)?)?$/.test(digits);
}

/** A file with such a name. */
export interface Rotated {
  readonly path: string;
  readonly name: RotatedName;
  readonly status: Status;
}

/** Oldest first. Names decide within a scheme, since compressing may change a file's times; times decide between them. */
export function inOrder(files: readonly Rotated[]): Rotated[] {
  const schemes = new Map<string, Rotated[]>();
  for (const file of files) schemes.set(file.name.scheme, [...(schemes.get(file.name.scheme) ?? []), file]);
  const queues = [...schemes.values()].map(sortScheme);
  return files.map(() => {
    const waiting = queues.filter((queue) => queue.length > 0);
    return waiting.reduce((a, b) => (byTime(b[0], a[0]) < 0 ? b : a)).shift() as Rotated;
  });
}

function sortScheme(files: Rotated[]): Rotated[] {
  if (files.some(({ name }) => name.order === "time")) return files.sort(byTime);
  files.sort(byNumbers);
  return files[0].name.order === "date" || countsUpwards(files) ? files : files.reverse();
}

const byTime = (a: Rotated, b: Rotated): number =>
  a.status.modified - b.status.modified || a.status.born - b.status.born;

function byNumbers({ name: { numbers: a } }: Rotated, { name: { numbers: b } }: Rotated): number {
  const index = a.findIndex((number, at) => number !== b[at]);
  return index < 0 || index >= b.length ? a.length - b.length : a[index] - b[index];
}

/** Most programs give the newest file the lowest number. Some do the reverse, which is believed only if it is plain. */
function countsUpwards(files: readonly Rotated[]): boolean {
  const steps = files.slice(1).flatMap(({ name, status }, index) => {
    const lower = files[index];
    if (name.isCompressed !== lower.name.isCompressed) return [];
    return Math.min(status.modified - lower.status.modified, status.born - lower.status.born);
  });
  return steps.length > 0 && steps.every((step) => step > 1000);
}
