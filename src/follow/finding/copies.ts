// Rotation by copying the live file and then truncating it.
import { matchesAt } from "../../support/bytes.js";
import { type Place, SAMPLE_BYTES } from "../checkpoint.js";
import type { LogFile } from "../reading/log-file.js";
import type { Reader } from "../reading/reader.js";
import type { Settings } from "../settings.js";
import { BANNER_BYTES, directoryOf, type Generation } from "./listing.js";
import { type Found, Search } from "./search.js";

/** How long after copying a log a program may take to truncate it: a fixed time, and more to get the copy on disk. */
const TRUNCATION_MS = 2000;
const SYNCED_BYTES_PER_MS = 20_000;
const SCAN_BYTES = 262144;

/** Takes a reader whose file has been truncated to the same place in the copy, if there is one. */
export class Copies {
  readonly #settings: Settings;
  /** When the directory had last changed, at the last look. */
  #directoryTime: bigint | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  ofTruncated({ file, place }: Reader): Promise<Reader | null> {
    return Search.run(this.#settings, async (search) => {
      const isOther = ({ name, status }: Generation): boolean => name !== null && status.inode !== file.status.inode;
      return search.keep(await search.find(place, search.listing.byLikelihood(place).filter(isOther)))?.reader ?? null;
    });
  }

  /** A reader that has seen only a banner cannot tell from its file that this has been begun again. */
  async ofUnchangedStart(reader: Reader): Promise<Reader | null> {
    if (!reader.isCaughtUp || reader.end > BANNER_BYTES) return null;
    const directory = await directoryOf(this.#settings.path);
    if (directory?.mtimeNs === this.#directoryTime) return null;
    this.#directoryTime = directory?.mtimeNs;
    return Search.run(this.#settings, async (search) => {
      if (search.listing.live?.status.inode !== reader.file.status.inode) return null;
      // A file that has just been compressed may as well be the generation before.
      const plain = search.listing.sequence().filter(({ name }) => !name?.isCompressed);
      return search.keep(await findDivergingCopy(search, reader.place, plain))?.reader ?? null;
    });
  }
}

/**
 * The copy among `candidates` that holds `place`, as the live file does, if that file has been begun again since. It has
 * if this copy, or a later one, goes on otherwise.
 */
export async function findDivergingCopy(
  search: Search,
  place: Place,
  candidates: readonly Generation[],
): Promise<Found | null> {
  const { live } = search.listing;
  if (live === null || live.status.modified <= place.modified) return null;
  const later = candidates.filter((one) => search.listing.mayBeCopy(one) && one.status.modified > place.modified);
  const found = await search.find(place, later);
  for (const copy of found === null ? [] : later.slice(later.indexOf(found.generation))) {
    const file = await search.tryOpen(copy);
    if (file instanceof Error || copy.status.size === 0) continue;
    if (!(await isStartOf(file, await search.open(live)))) return found;
  }
  return null;
}

/** Until the live file is truncated, what a fresh copy holds is there too, and must not be read twice. */
export async function awaitsTruncation(search: Search, generation: Generation): Promise<boolean> {
  const { live } = search.listing;
  const { changed, size } = generation.status;
  const isFresh = Math.abs(Date.now() - changed) < TRUNCATION_MS + size / SYNCED_BYTES_PER_MS;
  if (live === null || !isFresh || !search.listing.mayBeCopy(generation) || generation.name?.isCompressed) return false;
  return isStartOf(await search.open(generation), await search.open(live));
}

/** Whether all of `copy` is what `original` begins with, going by the first and the last bytes. */
export async function isStartOf(copy: LogFile, original: LogFile): Promise<boolean> {
  const agreeAt = async (offset: number): Promise<boolean> => {
    const bytes = await copy.readAt(offset, SAMPLE_BYTES);
    return bytes.length > 0 && matchesAt(await original.readAt(offset, bytes.length), 0, bytes);
  };
  return (await agreeAt(0)) && agreeAt(Math.max((await sizeOf(copy)) - SAMPLE_BYTES, 0));
}

async function sizeOf(file: LogFile): Promise<number> {
  for (let size = file.isCompressed ? 0 : file.status.size; ; ) {
    const { length } = await file.readAt(size, SCAN_BYTES);
    size += length;
    if (length < SCAN_BYTES) return size;
  }
}
