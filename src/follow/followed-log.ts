import type { Position } from "../engine/text/position.js";
import { codeOf } from "../host/os-errors.js";
import { Changes } from "./changes.js";
import { emptyPlace, type Place, START } from "./checkpoint.js";
import { Copies } from "./finding/copies.js";
import { statusAt } from "./finding/listing.js";
import { findPlaces } from "./finding/resume.js";
import type { Found } from "./finding/search.js";
import { Successors } from "./finding/successors.js";
import { readBeginning } from "./reading/beginning.js";
import { findLastLines } from "./reading/last-lines.js";
import type { LineDecoder } from "./reading/line-decoder.js";
import { type LogFile, PlainFile } from "./reading/log-file.js";
import { Reader } from "./reading/reader.js";
import type { Settings } from "./settings.js";
import { snapshot, snapshotOfEmpty } from "./snapshot.js";
import { warnOfLostContent, warnOfTruncation, warnOfUnreadableFile } from "./warnings.js";

/** A rotated file is read until it has been quiet for this long, since some writers are slow to leave it. */
const LINGER_MS = 5000;
/** Each of them makes the checkpoint longer. */
const MOST_LINGERING = 3;
/** A rotated file's unfinished line counts as whole once the file has been quiet for this long. The next one waits. */
const LINE_END_MS = 500;

/** Where reading is to begin: at the places of a checkpoint, or else in the live file. */
export interface Origin {
  readonly places: readonly Place[] | null;
  readonly position: Position;
  readonly last: number | null;
}

/**
 * Goes through the generations of a log in order.
 *
 * Invariant: at every `await`, `places` describes just the lines that have not been taken from `decoder`.
 */
export class FollowedLog {
  /** Where lines are to be taken from, until it has no more. */
  decoder: LineDecoder | null = null;
  readonly #settings: Settings;
  readonly #changes: Changes;
  readonly #successors: Successors;
  readonly #copies: Copies;
  /** `null` once reading has begun. */
  #origin: Origin | null;
  /** The generations before the current one that may still grow, oldest first. */
  #lingering: Reader[] = [];
  #current: Reader | null = null;
  /** What stands in for the current generation while there is none. The last place is an empty one. */
  #awaited: readonly Place[] = [];
  /** The live file, if that was empty and there is no current generation. Its writer may stay with it if it is moved. */
  #empty: LogFile | null = null;
  /** The generation after the current one, and when it was found. */
  #next: (Found & { since: number }) | null = null;

  constructor(settings: Settings, origin: Origin) {
    this.#settings = settings;
    this.#origin = origin;
    this.#changes = new Changes(settings.path);
    this.#successors = new Successors(settings);
    this.#copies = new Copies(settings);
  }

  get position(): Position {
    return this.#origin?.position ?? this.#current?.position ?? START;
  }

  get places(): readonly Place[] {
    const origin = this.#origin;
    if (origin === null) {
      const lingering = this.#lingering.map((reader) => reader.place);
      return [...lingering, ...(this.#current === null ? this.#awaited : [this.#current.place])];
    }
    if (origin.places !== null) return origin.places;
    const places = snapshot(this.#settings, origin.position, origin.last);
    // Reading must begin where this says, even if the log is rotated first.
    if (places !== null && !this.#settings.opener) this.#origin = { ...origin, places };
    return places ?? [emptyPlace("", Date.now())];
  }

  /** Call this when `decoder` has no more lines. It does one piece of work, or waits, after which there may be some. */
  async advance(): Promise<void> {
    if (this.#origin !== null) {
      if (await this.#begin(this.#origin)) return;
    } else {
      const isCaughtUp = this.#current?.isCaughtUp ?? true;
      if ((isCaughtUp && (await this.#moveOn())) || (await this.#readOn()) || !isCaughtUp) return;
    }
    await this.#changes.wait(this.#settings.signal);
  }

  async close(): Promise<void> {
    this.#changes.close();
    const files = [...this.#lingering, this.#current, this.#next?.reader].map((one) => one?.file);
    await Promise.all([...files, this.#empty].map((file) => file?.close()));
  }

  async #begin(origin: Origin): Promise<boolean> {
    const { places, position, last } = origin;
    if (places !== null) return this.#resume(places);
    const file = await this.#openLive();
    if (file === null && position.offset > 0) return false;
    try {
      let reader: Reader | null = null;
      const { text } = this.#settings;
      const beginning = file && (await readBeginning(file, this.#settings, "", position.offset > 0));
      if (file !== null && beginning !== null) {
        const first = last === null ? position : await findLastLines(file, beginning, file.status.size, last, text);
        reader = (await Reader.open(file, beginning, first, text)) ?? (await Reader.open(file, beginning, START, text));
      }
      // A checkpoint that has been handed out in the meantime decides where to begin.
      if (this.#origin !== origin) return true;
      if (reader === null) {
        this.#awaited = snapshotOfEmpty(this.#settings.path, file?.status ?? null);
        this.#empty = file;
      }
      this.#origin = null;
      return this.#makeCurrent(reader);
    } finally {
      if (this.#origin !== null) await file?.close();
    }
  }

  async #resume(places: readonly Place[]): Promise<boolean> {
    const { lingering, current, awaited, isEmpty } = await findPlaces(this.#settings, places);
    if (isEmpty) {
      // Opening the live file tells what is wrong. If it may come later, so may the content, as when a disk is mounted.
      const file = await this.#openLive();
      await file?.close();
      if (file === null || (await statusAt(this.#settings.path)) !== null) return false;
    }
    if (current === null && (places.at(-1) as Place).headLength > 0) warnOfLostContent(this.#settings.label);
    this.#lingering = [...lingering];
    this.#awaited = awaited;
    this.#origin = null;
    return this.#makeCurrent(current);
  }

  /** A file that is missing at first is a mistake, unless it is to be waited for. */
  async #openLive(): Promise<PlainFile | null> {
    try {
      return await PlainFile.open(this.#settings.file, this.#settings);
    } catch (error) {
      if (this.#settings.waitsForFile && codeOf(error) === "ENOENT") return null;
      throw error;
    }
  }

  /** Reads more from one of the open files. They take turns, so that a busy one cannot keep the others waiting. */
  async #readOn(): Promise<boolean> {
    const readers = [...this.#lingering, ...(this.#current === null ? [] : [this.#current])];
    const first = readers.findIndex(({ decoder }) => decoder === this.decoder) + 1;
    for (const reader of [...readers.slice(first), ...readers.slice(0, first)]) {
      if (await (reader === this.#current ? this.#readCurrent(reader) : this.#readLingering(reader))) return true;
    }
    return false;
  }

  async #readCurrent(reader: Reader): Promise<boolean> {
    let copy = await this.#copies.ofUnchangedStart(reader);
    if (copy === null) {
      const outcome = await reader.fill();
      if (outcome !== "cut") return outcome === "grown" && this.#offer(reader);
      copy = await this.#copies.ofTruncated(reader);
    }
    if (copy === null) {
      const isLive = (await statusAt(this.#settings.path))?.inode === reader.file.status.inode;
      // Where reading merely stopped, no line ended.
      if (reader.isBehind) warnOfTruncation(this.#settings.label);
      else if (reader.finish()) return this.#offer(reader);
      const { id, modified, codec } = reader.place;
      this.#awaited = [emptyPlace(id, modified, codec)];
      if (isLive) this.#empty = reader.file;
    }
    const next = this.#next;
    this.#next = null;
    this.#makeCurrent(copy);
    await Promise.all([this.#empty === null && reader.file.close(), next?.reader.file.close()]);
    return true;
  }

  async #readLingering(reader: Reader): Promise<boolean> {
    const outcome = await reader.fill();
    if (outcome === "grown") return this.#offer(reader);
    const mayGrow = outcome === "same" && !reader.file.isCompressed && reader.quietTime < LINGER_MS;
    if (mayGrow && this.#lingering.slice(-MOST_LINGERING).includes(reader)) return false;
    if (reader.finish()) return this.#offer(reader);
    this.#lingering = this.#lingering.filter((other) => other !== reader);
    await reader.file.close();
    return false;
  }

  /** Between the call that finds the next generation and the one that goes there, the current one is read once more. */
  async #moveOn(): Promise<boolean> {
    const current = this.#current;
    if (this.#next === null) {
      const found = await this.#successors.find(this.#lingering, current, this.#awaited);
      this.#next = found && { ...found, since: performance.now() };
      if (found !== null) current?.expectMore();
      return (await this.#settleEmpty()) || found !== null;
    }
    const { reader, generation, since } = this.#next;
    if (current !== null) {
      const isLineOpen = generation.name === null && current.hasUnfinishedLine && current.quietTime < LINE_END_MS;
      if (isLineOpen && performance.now() - since < 2 * LINE_END_MS) return false;
      if (!isLineOpen && current.finish()) return this.#offer(current);
      if (current.file.failure !== null) warnOfUnreadableFile(current.file.name, current.file.failure);
      this.#lingering.push(current);
    }
    this.#next = null;
    return this.#makeCurrent(reader);
  }

  /** Goes on with the empty file if it has been moved and written to. Lets go of it if there is other content. */
  async #settleEmpty(): Promise<boolean> {
    const [file, next] = [this.#empty, this.#next];
    if (file === null) return false;
    const { path, text } = this.#settings;
    const isMoved = ![await statusAt(path), next?.reader.file.status].some((one) => one?.inode === file.status.inode);
    const { codec } = this.#awaited.at(-1) as Place;
    // Where rotated files are newer, their names tell the order better.
    const isFirst = isMoved && (next === null || next.generation.name === null);
    const beginning = isFirst ? await readBeginning(file, this.#settings, codec, next !== null) : null;
    const reader = beginning && (await Reader.open(file, beginning, START, text));
    if (reader === null && next === null) return false;
    this.#empty = null;
    if (reader !== null) {
      this.#next = null;
      this.#makeCurrent(reader);
    }
    await (reader === null ? file : next?.reader.file)?.close();
    return true;
  }

  #makeCurrent(reader: Reader | null): true {
    this.#current = reader;
    this.decoder = null;
    return true;
  }

  #offer(reader: Reader): true {
    this.decoder = reader.decoder;
    return true;
  }
}
