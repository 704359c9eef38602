import { PermissionError } from "../../path-errors.js";
import { digest, type Place } from "../checkpoint.js";
import { readBeginning } from "../reading/beginning.js";
import { CompressedFile } from "../reading/compressed-file.js";
import { findLastLines } from "../reading/last-lines.js";
import { type LogFile, PlainFile } from "../reading/log-file.js";
import { Reader } from "../reading/reader.js";
import type { Settings } from "../settings.js";
import { type Generation, Listing, Moved } from "./listing.js";

/** A generation, and a reader in it. */
export interface Found {
  readonly generation: Generation;
  readonly reader: Reader;
}

/** One look through the files of a log. */
export class Search {
  readonly listing: Listing;
  readonly settings: Settings;
  readonly #files = new Map<Generation, LogFile>();
  readonly #kept = new Set<LogFile>();

  private constructor(listing: Listing, settings: Settings) {
    this.listing = listing;
    this.settings = settings;
  }

  /** Calls `body` again and again, until no file has moved while it ran. Closes all files but those that it keeps. */
  static async run<T>(settings: Settings, body: (search: Search) => Promise<T>): Promise<T> {
    for (;;) {
      settings.signal.throwIfAborted();
      const search = new Search(await Listing.of(settings.path), settings);
      try {
        const result = await body(search);
        await search.listing.confirm();
        return result;
      } catch (error) {
        search.#kept.clear();
        if (!(error instanceof Moved)) throw error;
      } finally {
        for (const file of search.#files.values()) if (!search.#kept.has(file)) await file.close();
      }
    }
  }

  /** Lets the file of `found` outlive the search. */
  keep(found: Found | null): Found | null {
    if (found !== null) this.#kept.add(found.reader.file);
    return found;
  }

  /** The first of `candidates` that holds the content of `place`, with a reader that stands there. */
  async find(place: Place, candidates: readonly Generation[]): Promise<Found | null> {
    for (const generation of place.headLength === 0 ? [] : candidates) {
      const wasOpen = this.#files.has(generation);
      const reader = (await this.beginsLike(generation, place)) && (await this.#readerAt(generation, place));
      if (reader) return { generation, reader };
      if (wasOpen) continue;
      // There may be more candidates than descriptors.
      await this.#files.get(generation)?.close();
      this.#files.delete(generation);
    }
    return null;
  }

  /** Whether `generation` begins as the file of `place` did. */
  async beginsLike(generation: Generation, { headStart, headLength, head }: Place): Promise<boolean> {
    const file = await this.tryOpen(generation);
    return !(file instanceof Error) && digest(await file.readAt(headStart, headLength)) === head;
  }

  /** Like `open`, but gives the error for a rotated file that may not be read. */
  async tryOpen(generation: Generation): Promise<LogFile | Error> {
    try {
      return await this.open(generation);
    } catch (error) {
      if (!(error instanceof PermissionError) || generation.name === null) throw error;
      return error;
    }
  }

  async open(generation: Generation): Promise<LogFile> {
    const { path, name, status } = generation;
    const { settings } = this;
    let file = this.#files.get(generation);
    if (file !== undefined) return file;
    const plain = await PlainFile.open(name === null ? settings.file : path, settings).catch(async (error: unknown) => {
      await this.listing.confirm(generation);
      throw error;
    });
    file = name?.isCompressed ? new CompressedFile(plain, settings.signal) : plain;
    this.#files.set(generation, file);
    // An `opener` may have its own idea of the file.
    if (file.status.inode !== status.inode) await this.listing.confirm(generation);
    return file;
  }

  async #readerAt(generation: Generation, place: Place): Promise<Reader | null> {
    const { text } = this.settings;
    const { position, back } = place;
    const file = await this.open(generation);
    const beginning = await readBeginning(file, this.settings, place.codec, true);
    const reader = beginning && (await Reader.open(file, beginning, position, text));
    if (reader === null || reader.digestBefore(position.offset) !== place.tail) return null;
    if (typeof back !== "number") return reader;
    const first = await findLastLines(file, reader.beginning, position.offset, back, text);
    return Reader.open(file, reader.beginning, first, text);
  }
}
