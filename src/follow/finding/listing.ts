import type { BigIntStats } from "node:fs";
import { fs, paths } from "../../host/builtins.js";
import { codeOf } from "../../host/os-errors.js";
import type { Place } from "../checkpoint.js";
import { EXACT, type Status, statusOf } from "../status.js";
import { inOrder, parseName, type Rotated, type RotatedName } from "./names.js";

/** So much at the start of a log may be a banner that each generation repeats. */
export const BANNER_BYTES = 65536;
/** A log may be written to for a moment after it is copied, so the copy may be this much older than a place in it. */
const COPY_LAG_MS = 10_000;

/** One file of a log. Only the live one has no `name`. */
export interface Generation {
  readonly path: string;
  readonly name: RotatedName | null;
  readonly status: Status;
}

/** Thrown where the files of a log have moved under a search, which must then begin again. */
export class Moved extends Error {}

/** The files that may belong to a log, as they were at one moment. */
export class Listing {
  readonly #path: string;
  readonly #rotated: readonly Rotated[];
  /** Some file systems give 0 as the time of birth, or the time of the last change. */
  readonly #knowsBirths: boolean;
  readonly live: Generation | null;

  private constructor(path: string, rotated: readonly Rotated[], live: Generation | null, knowsBirths: boolean) {
    this.#knowsBirths = knowsBirths;
    this.#path = path;
    this.#rotated = rotated;
    this.live = live;
  }

  /** A rename can hide a file from one pass over a directory, so nothing may be concluded before `confirm`. */
  static async of(path: string): Promise<Listing> {
    const target = await targetOf(path);
    const names = new Set([path, target]);
    const rotated = (await Promise.all([...names].map(rotatedBeside))).flat();
    const status = await statusAt(path);
    // Links, or a rename that is done by linking, give one file several names.
    const seen = new Set([status?.inode]);
    const distinct = rotated.filter(({ status: { inode } }) => !seen.has(inode) && seen.add(inode));
    // A directory in which a log has been rotated has changed since its birth.
    const { birthtimeNs = 0n, mtimeNs, ctimeNs } = (await directoryOf(target)) ?? {};
    const knowsBirths = ![0n, mtimeNs, ctimeNs].includes(birthtimeNs);
    return new Listing(path, distinct, status && { path, name: null, status }, knowsBirths);
  }

  /** Throws `Moved` unless all files that surely belong to the log, and `generation`, still have their names. */
  async confirm(generation?: Generation): Promise<void> {
    if (generation && (await statusAt(generation.path))?.id !== generation.status.id) throw new Moved();
    if ((await Listing.of(this.#path)).#describe() !== this.#describe()) throw new Moved();
  }

  /** Whether `generation` is the very file that `place` was taken in, as far as the file system can tell. */
  isFileOf({ status }: Generation, { id }: Place): boolean {
    return this.#knowsBirths ? status.id === id : status.id.split("-")[0] === id.split("-")[0];
  }

  /** Whether `generation` may be a copy of the live file. After a rename, the live file is the younger of the two. */
  mayBeCopy({ name, status }: Generation): boolean {
    return name !== null && this.live !== null && (!this.#knowsBirths || status.born > this.live.status.born);
  }

  /** All files, in no order. */
  get all(): Generation[] {
    return this.#withLive(this.#rotated);
  }

  /** The log's generations, oldest first. A doubtful scheme of names counts only if the log's `own` file follows it. */
  sequence(own?: Generation): Generation[] {
    const counted = this.#rotated.filter(({ name }) => name.isCertain || name.scheme === own?.name?.scheme);
    return this.#withLive(inOrder(counted));
  }

  /** The `sequence` for a place that has no content to go by. The very file counts, whatever its name has become. */
  sequenceAround(place: Place): Generation[] {
    return this.sequence(this.#knowsBirths ? this.all.find((one) => this.isFileOf(one, place)) : undefined);
  }

  /** The generations that are newer than `own`. */
  after(own: Generation): Generation[] {
    const sequence = this.sequence(own);
    return sequence.slice(sequence.indexOf(own) + 1);
  }

  /**
   * The files in the order in which to try them for `place`, which matters where several have the same content: the
   * very file, then those last written to when it was, then those written to since, oldest first, and then all others.
   * Left out are other logs, and earlier generations that would merely share a banner.
   */
  byLikelihood(place: Place): Generation[] {
    const sequence = this.sequence();
    const lead = (generation: Generation): number => timeSince(place.modified, generation);
    const same = this.all.filter((generation) => this.isFileOf(generation, place));
    const sameTime = sequence.filter((generation) => generation.name !== null && lead(generation) === 0).reverse();
    const mayHold = (generation: Generation): boolean =>
      generation.name === null ||
      same.includes(generation) ||
      (!generation.name.isForeign && (place.position.offset > BANNER_BYTES || lead(generation) > -COPY_LAG_MS));
    return [
      ...new Set([
        // An inode number alone may have been reused.
        ...(this.#knowsBirths ? [...same, ...sameTime] : [...sameTime, ...same]),
        ...sequence.filter((generation) => lead(generation) >= 0),
        ...sequence.toReversed(),
        ...this.all,
      ]),
    ].filter(mayHold);
  }

  #withLive(rotated: readonly Generation[]): Generation[] {
    return this.live === null ? [...rotated] : [...rotated, this.live];
  }

  #describe(): string {
    const counted = this.all.filter(({ name }) => name?.isCertain ?? true);
    return counted.map(({ path, status }) => `${path} ${status.inode} ${status.size > 0}`).join("\0");
  }
}

/** How long after `time` a file was last written to. A compressor may copy only the seconds or milliseconds of a time. */
function timeSince(time: number, { name, status: { modified } }: Generation): number {
  const isCutDown = modified === time - (time % 1000) || modified === time - 1;
  return isCutDown && name?.isCompressed ? 0 : modified - time;
}

/** Whether `generation` may have been written after `place`, whose own content cannot be found. */
export function isNewer({ name, status }: Generation, { id, modified }: Place): boolean {
  return name === null || status.modified > modified || status.id === id;
}

/** `null` if there is no regular file at `path`. */
export async function statusAt(path: string): Promise<Status | null> {
  const stats = await fs.promises.stat(path, EXACT).catch(asAbsent);
  return stats?.isFile() ? statusOf(stats) : null;
}

/**
 * The directory that holds `path`; `null` if it is missing.
 * @internal
 */
export function directoryOf(path: string): Promise<BigIntStats | null> {
  return fs.promises.stat(paths.dirname(path), EXACT).catch(asAbsent);
}

/** A lack of memory or descriptors, or a failing disk, must not pass for a file that is gone. */
function asAbsent(error: unknown): null {
  if (["EMFILE", "ENFILE", "ENOMEM", "EIO"].includes(codeOf(error) ?? "")) throw error;
  return null;
}

/** A log is rotated where it really lies. In the middle of that, a link to it leads nowhere. */
async function targetOf(path: string): Promise<string> {
  let target = path;
  for (let hops = 0; hops < 16; hops++) {
    const link = await fs.promises.readlink(target).catch(asAbsent);
    if (link === null) break;
    const directory = paths.dirname(target);
    target = paths.resolve((await fs.promises.realpath(directory).catch(asAbsent)) ?? directory, link);
  }
  return target;
}

async function rotatedBeside(logPath: string): Promise<Rotated[]> {
  const { dir, base } = paths.parse(logPath);
  const entries = new Set((await fs.promises.readdir(dir).catch(asAbsent))?.sort());
  const found = [...entries].flatMap((entry) => {
    const name = parseName(base, entry);
    // A compressed file is incomplete for as long as its source is there.
    if (name === null || (name.isCompressed && entries.has(name.plainName))) return [];
    const path = paths.join(dir, entry);
    return statusAt(path).then((status) => (status === null ? [] : { path, name, status }));
  });
  return (await Promise.all(found)).flat();
}
